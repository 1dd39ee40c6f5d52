// Package axioms holds the rules of reachability as formulas, one file a family.
//
// They follow Ter-Gabrielyan, Summers and Müller, "Modular Verification of Heap Reachability
// Properties in Separation Logic" (OOPSLA 2019); section numbers refer to that paper. Each rule is
// true of every finite graph, which the tests check on all small ones. The package knows nothing of
// Go or of solvers, and only reachvet's own packages can call it.
package axioms

import (
	. "github.com/reachvet/reachvet/internal/logic" // formulas should read as they do on paper
)

// A Set says whether a node is a member.
type Set = func(x *Term) *Term

// A Relation says whether it holds from x to y.
type Relation = func(x, y *Term) *Term

// A Slot is an edge field. It says whether the field of x holds something, perhaps nil, that is in s.
type Slot = func(x *Term, s Set) *Term

// A Graph is the edges that some fields make from some nodes, in one state (§2.2).
type Graph struct {
	Sort *Sort
	// Has holds the nodes whose edges count. Their edges end in Alive, which includes Has and not nil.
	Has, Alive Set
	Slots      []Slot
	// Next is the one field, where that is a pointer; else it is nil.
	Next func(x *Term) *Term
	// Path is reflexive on all but nil, and transitive.
	Path Relation
	// Zopg stands for IsZopg of the graph.
	Zopg *Term
}

// Some says that x has a slot that holds a member of s, which must not hold nil.
func (g Graph) Some(x *Term, s Set) *Term {
	each := make([]*Term, len(g.Slots))
	for i, slot := range g.Slots {
		each[i] = slot(x, s)
	}
	return And(g.Has(x), Or(each...))
}

// Edge says that there is an edge from x to y.
func (g Graph) Edge(x, y *Term) *Term {
	return And(NotNil(y), g.Some(x, func(z *Term) *Term { return Eq(z, y) }))
}

// A Rule is a formula that is true of the graphs it was made from.
type Rule struct {
	Name    string
	Formula *Term
	// Cost is how long a proof search should put off making new terms for the rule.
	Cost int
	// Late marks a rule that is not to be used at all until the search has reached its Cost.
	Late bool
}

func not(s Set) Set { return func(x *Term) *Term { return Not(s(x)) } }
