package axioms

import (
	. "github.com/reachvet/reachvet/internal/logic" // formulas should read as they do on paper
)

// Include says that the paths of part, whose edges are among those of g, are paths of g.
func Include(g, part Graph) Rule {
	return Rule{Name: "include", Cost: 1, Formula: ForAll2(g.Sort, func(x, y *Term) *Term {
		return Implies(part.Path(x, y), g.Path(x, y))
	})}
}

// Localize relates g to h, which is g on fewer nodes: a path of g is one of h unless it has a first
// node outside h. For the frame of a call this is frame localization (§3.4). It needs no convexity.
func Localize(g, h Graph, cost int) Rule {
	return Rule{Name: "localize", Cost: cost, Formula: ForAll2(g.Sort, func(x, y *Term) *Term {
		return Implies(And(g.Path(x, y), Not(h.Path(x, y)), h.Has(x)), Exists(g.Sort, func(u *Term) *Term {
			return And(h.Path(x, u), Not(h.Has(u)), Ne(u, y), g.Path(u, y))
		}))
	})}
}

// Closed returns the paths of h, which is g on some nodes that no edge of g leaves.
func Closed(g, h Graph) Relation {
	return func(x, y *Term) *Term { return Or(And(Eq(x, y), NotNil(x)), And(h.Has(x), g.Path(x, y))) }
}

// A Partition divides the nodes of G into a callee's footprint H and the frame F.
type Partition struct{ G, H, F Graph }

// Reenters says that a path leaves H at x, passes through u in F, and comes back at y.
func (p Partition) Reenters(x, u, y *Term) *Term {
	return And(p.H.Has(x), p.H.Path(x, u), p.F.Has(u), p.F.Path(u, y), p.H.Has(y))
}

// Convex says that H is relatively convex in G (§3.3): no path leaves it and comes back. It speaks
// only of H and F, so it can be checked after a call, when the paths of G are not yet known.
func (p Partition) Convex() *Term {
	return ForAll3(p.G.Sort, func(x, u, y *Term) *Term { return Not(p.Reenters(x, u, y)) })
}

// Rules returns path partitioning (§3.3), whose cases (i) to (v) are one formula. If H is convex,
//
//	P_G(x,y) <=> exists a, b :: P_F(x,a) && P_H(a,b) && P_F(b,y)
//
// A call changes H alone, so the rules before and after it share F.
func (p Partition) Rules() []Rule {
	G, H, F := p.G, p.H, p.F
	convex := p.Convex()
	return []Rule{
		Include(G, F),
		{Name: "inside", Cost: 1, Formula: ForAll2(G.Sort, func(x, y *Term) *Term {
			return Implies(And(convex, H.Has(x), H.Has(y), G.Path(x, y)), H.Path(x, y))
		})},
		{Name: "partition", Cost: 1, Formula: ForAll2(G.Sort, func(x, y *Term) *Term {
			return Implies(And(convex, G.Path(x, y), Not(F.Path(x, y))), Exists2(G.Sort, func(a, b *Term) *Term {
				return And(F.Path(x, a), H.Has(a), H.Path(a, b), F.Path(b, y), Or(Eq(b, y), Not(H.Has(b))))
			}))
		})},
	}
}
