package axioms

import (
	. "github.com/reachvet/reachvet/internal/logic" // formulas should read as they do on paper
)

// Cut returns g without the edges in slot i of a. The caller names its paths.
func Cut(g Graph, a *Term, i int) Graph {
	cut, slot := g, g.Slots[i]
	cut.Slots = append([]Slot(nil), g.Slots...)
	cut.Slots[i] = func(x *Term, s Set) *Term { return And(Ne(x, a), slot(x, s)) }
	if g.Next != nil {
		cut.Next = func(x *Term) *Term { return Ite(Eq(x, a), Zero(g.Sort), g.Next(x)) }
	}
	cut.Path, cut.Zopg = nil, nil
	return cut
}

// Link returns the paths of g, given the paths p of Cut(g, a, i) (§3.2):
//
//	P(x,y) <=> p(x,y) || p(x,a) && exists b in the slot :: p(b,y)
//
// It holds on every graph, with cycles too, since a simple path leaves a only once. That is also why
// it serves for a slice or map, of which one write may change many edges.
func Link(g Graph, p Relation, a *Term, i int) Relation {
	return func(x, y *Term) *Term {
		return Or(p(x, y), And(p(x, a), g.Has(a), g.Slots[i](a, func(b *Term) *Term { return p(b, y) })))
	}
}

// Unlink is Link read backward: the paths of g are known, and those of the smaller graph are not.
//
//	a.next = c   // unlinks the old a.next, then links c
func Unlink(g Graph, linked Relation, cost int) []Rule {
	return []Rule{
		{Name: "unlink loses", Cost: cost, Formula: ForAll2(g.Sort, func(x, y *Term) *Term { return Implies(g.Path(x, y), linked(x, y)) })},
		{Name: "unlink keeps", Cost: cost, Formula: ForAll2(g.Sort, func(x, y *Term) *Term { return Implies(linked(x, y), g.Path(x, y)) })},
	}
}

// Grow relates a graph to one with more nodes, in which the old nodes have the edges that they had.
func Grow(before, after Graph) []Rule {
	return []Rule{{Name: "grow", Cost: 1, Formula: ForAll2(before.Sort, func(x, y *Term) *Term {
		return Implies(before.Alive(x), Iff(after.Path(x, y), before.Path(x, y)))
	})}}
}
