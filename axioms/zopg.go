package axioms

import (
	. "github.com/reachvet/reachvet/internal/logic" // formulas should read as they do on paper
)

// A Meeting is a way in which two paths can join one node to another, so that a graph is no
// 0-1-path graph (§4). The paths start at the first of its nodes and end at the last.
type Meeting struct {
	Name  string
	Nodes int
	Holds func(n []*Term) *Term
}

// Absent says that no nodes meet in this way.
func (m Meeting) Absent(sort *Sort) *Term {
	nodes := make([]*Term, m.Nodes)
	for i := range nodes {
		nodes[i] = NewVar(sort)
	}
	return Bind(nodes, Not(m.Holds(nodes)))
}

func absent(sort *Sort, meetings []Meeting) *Term {
	all := True
	for _, m := range meetings {
		all = And(all, m.Absent(sort))
	}
	return all
}

// Meetings returns the two ways in which any graph can fail to be a 0-1-path graph (§4.2): two edges
// leave one strongly connected component and meet again, or two edges from one node stay in its component.
func Meetings(g Graph) []Meeting {
	P, E := g.Path, g.Edge
	return []Meeting{
		{"exits", 5, func(n []*Term) *Term {
			x, a, u, b, y := n[0], n[1], n[2], n[3], n[4]
			return And(E(x, a), Not(P(a, x)), P(x, u), P(u, x), E(u, b), Not(P(b, u)), Or(Ne(x, u), Ne(a, b)), P(a, y), P(b, y))
		}},
		{"cycles", 3, func(n []*Term) *Term {
			x, a, b := n[0], n[1], n[2]
			return And(Ne(a, x), E(x, a), P(a, x), Ne(b, x), Ne(a, b), E(x, b), P(b, x))
		}},
	}
}

// IsZopg says that, self-loops apart, at most one simple path joins any two nodes, and at most one
// simple cycle passes through any node.
func IsZopg(g Graph) *Term { return absent(g.Sort, Meetings(g)) }

// DefineZopg gives g.Zopg its meaning. Most proofs need only the rules that carry it from one graph to the next.
func DefineZopg(g Graph) Rule {
	if g.Next != nil {
		return Rule{Name: "one pointer", Formula: g.Zopg}
	}
	return Rule{Name: "zopg", Cost: 3, Late: true, Formula: Iff(g.Zopg, IsZopg(g))}
}

// LinkZopg is the obligation at a link (§4.2), where g is p and an edge from a to b. The paper's
// own rejects every write that closes a ring. This one is necessary too, so it serves for an unlink.
func LinkZopg(g, p Graph, a, b *Term) Rule {
	P := p.Path
	mid := func(m *Term) *Term { return And(P(b, m), P(m, a)) }
	opensNone := ForAll2(g.Sort, func(x, y *Term) *Term { return Not(And(P(x, a), P(b, y), P(x, y))) })
	closesOne := And(
		ForAll2(g.Sort, func(m, k *Term) *Term { return Implies(And(mid(m), P(m, k), P(k, m)), Eq(m, k)) }),
		ForAll2(g.Sort, func(x, y *Term) *Term {
			return Implies(And(P(x, a), P(b, y), P(x, y)), Exists(g.Sort, func(m *Term) *Term { return And(mid(m), P(x, m), P(m, y)) }))
		}))
	isNew := And(g.Has(a), NotNil(b), Ne(a, b), Not(p.Edge(a, b)))
	return Rule{Name: "zopg link", Cost: 1, Formula: Iff(g.Zopg, And(p.Zopg, Implies(isNew, Ite(P(b, a), closesOne, opensNone))))}
}

// ChangeZopg relates two graphs that differ only in the edges from a, as those before and after a
// write to a slice or map do. It covers the writes that add no edge, and those that add just one.
func ChangeZopg(after, before Graph, a *Term) []Rule {
	within := func(g, p Graph, but *Term) *Term {
		return ForAll(g.Sort, func(y *Term) *Term { return Implies(And(Ne(y, a), Ne(y, but), g.Edge(a, y)), p.Edge(a, y)) })
	}
	return []Rule{
		{Name: "zopg shrinks", Cost: 1, Formula: Implies(And(before.Zopg, within(after, before, a)), after.Zopg)},
		{Name: "zopg grows", Cost: 1, Formula: Implies(And(after.Zopg, within(before, after, a)), before.Zopg)},
		{Name: "zopg gains one", Cost: 1, Formula: ForAll(after.Sort, func(b *Term) *Term {
			gains := And(after.Edge(a, b), Not(before.Edge(a, b)), within(after, before, b), within(before, after, a))
			return Implies(gains, LinkZopg(after, before, a, b).Formula)
		})},
	}
}

// Meetings returns the four bad configurations (§4.2): how two paths can meet in G when they do
// neither in a convex H nor in F. Unlike the paper's, they let paths meet outside G.
func (p Partition) Meetings() []Meeting {
	H, F, in, out := p.H.Path, p.F.Path, p.H.Has, not(p.H.Has)
	return []Meeting{
		{"alpha", 4, func(n []*Term) *Term {
			x, a, b, y := n[0], n[1], n[2], n[3]
			return And(F(x, a), in(a), F(x, b), in(b), Ne(a, b), H(a, y), H(b, y))
		}},
		{"beta", 4, func(n []*Term) *Term {
			x, a, b, y := n[0], n[1], n[2], n[3]
			return And(H(x, a), out(a), H(x, b), out(b), Ne(a, b), F(a, y), F(b, y), out(y))
		}},
		{"gamma", 4, func(n []*Term) *Term {
			x, a, b, y := n[0], n[1], n[2], n[3]
			return And(out(x), F(x, a), in(a), H(a, b), out(b), F(b, y), out(y), F(x, y))
		}},
		{"delta", 6, func(n []*Term) *Term {
			x, a, c, b, d, y := n[0], n[1], n[2], n[3], n[4], n[5]
			return And(F(x, a), in(a), H(a, c), out(c), F(x, b), in(b), Ne(a, b), H(b, d), out(d), Ne(c, d), F(c, y), F(d, y), out(y))
		}},
	}
}

// ZopgRule says when a graph with a convex part is a 0-1-path graph.
func (p Partition) ZopgRule() Rule {
	parts := And(p.H.Zopg, p.F.Zopg, absent(p.G.Sort, p.Meetings()))
	return Rule{Name: "zopg partition", Cost: 1, Formula: Implies(p.Convex(), Iff(p.G.Zopg, parts))}
}

// IncludeZopg says that part, whose edges are among those of g, is a 0-1-path graph if g is.
func IncludeZopg(g, part Graph) Rule {
	return Rule{Name: "zopg part", Formula: Implies(g.Zopg, part.Zopg)}
}
