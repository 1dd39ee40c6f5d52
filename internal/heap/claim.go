package heap

import (
	"cmp"
	"go/types"
	"strings"

	"github.com/reachvet/reachvet/internal/logic"
)

// A Claim is a formula that remembers how it was written, so that its failure can be explained.
type Claim struct {
	Form   Form
	Term   *logic.Term
	Text   string // empty for a part of a built-in
	Name   string // the use of the define that it is, if it is one
	Within string // the use of a define that it is a conjunct of
	// Parts of an Atom, if any, together say the same as it does, and serve to explain it.
	Parts []*Claim
	// Vars are bound by a ForAll. Operands are the values that an Atom compares.
	Vars, Operands []Operand

	// Why says in plain words what it means for a ForAll to be false, with {0}, {1} for its Vars.
	Why string
	// Route is the path that an Atom asks for, or the one that shows a ForAll to be false.
	Route *Route
}

// A Form is the outermost connective of a claim.
type Form int

// The forms of Claim.
const (
	Atom Form = iota
	Not
	All
	Any
	ForAll
)

// An Operand is a Go value with the text that names it. The leaves of a bound one are variables.
type Operand struct {
	Text   string
	Type   types.Type
	Leaves []*logic.Term
}

// A Route is a path through some nodes of a graph, in order.
type Route struct {
	Fields *Fields
	Domain *Domain
	State  *State
	Via    []*logic.Term
	// Edge asks for one edge, and Cycle for a path that ends where it began.
	Edge, Cycle bool
}

// Plain returns a claim with no parts.
func Plain(t *logic.Term) *Claim { return &Claim{Term: t} }

// Negation returns the claim that c is false.
func Negation(c *Claim) *Claim { return &Claim{Form: Not, Term: logic.Not(c.Term), Parts: []*Claim{c}} }

// Conjunction returns the claim that all parts hold.
func Conjunction(parts ...*Claim) *Claim {
	return &Claim{Form: All, Term: logic.And(terms(parts)...), Parts: parts}
}

// Disjunction returns the claim that some part holds. The last is taken for the one that was meant to.
func Disjunction(parts ...*Claim) *Claim {
	return &Claim{Form: Any, Term: logic.Or(terms(parts)...), Parts: parts}
}

// Implication returns the claim that then holds if cond does.
func Implication(cond, then *Claim) *Claim { return Disjunction(Negation(cond), then) }

// Universal returns the claim that body holds for all values of vars.
func Universal(vars []Operand, body *Claim) *Claim {
	var leaves []*logic.Term
	for _, v := range vars {
		leaves = append(leaves, v.Leaves...)
	}
	return &Claim{Form: ForAll, Term: logic.Bind(leaves, body.Term), Vars: vars, Parts: []*Claim{body}}
}

func terms(claims []*Claim) []*logic.Term {
	ts := make([]*logic.Term, len(claims))
	for i, c := range claims {
		ts[i] = c.Term
	}
	return ts
}

// Conjuncts returns claims that together say what c says, each as small as can be without copying
// more than its conditions.
func (c *Claim) Conjuncts() []*Claim {
	var inner []*Claim
	rebuild := func(part *Claim) *Claim { return part }
	switch last := len(c.Parts) - 1; c.Form {
	case All:
		for _, part := range c.Parts {
			inner = append(inner, part.Conjuncts()...)
		}
	case ForAll:
		inner = c.Parts[0].Conjuncts()
		rebuild = func(part *Claim) *Claim { return Universal(c.Vars, part) }
	case Any:
		inner = c.Parts[last].Conjuncts()
		rebuild = func(part *Claim) *Claim { return Disjunction(append(c.Parts[:last:last], part)...) }
	case Atom, Not:
	}
	if len(inner) < 2 && (c.Form != All || len(c.Parts) > 0) {
		whole := *c
		whole.Text = cmp.Or(c.Name, c.Text)
		return []*Claim{&whole}
	}
	for i, part := range inner {
		whole := *rebuild(part)
		whole.Text, whole.Name, whole.Within = c.around(part.Text), "", cmp.Or(c.Name, part.Within)
		if c.Form == ForAll {
			whole.Why, whole.Route = c.Why, c.Route
		}
		inner[i] = &whole
	}
	return inner
}

// around returns the text of c with that of a conjunct in place of the part that it was split from.
func (c *Claim) around(conjunct string) string {
	if conjunct == "" {
		return cmp.Or(c.Name, c.Text)
	}
	if c.Form == All {
		return conjunct
	}
	part := c.Parts[len(c.Parts)-1]
	for part.Text == "" && len(part.Parts) > 0 {
		part = part.Parts[len(part.Parts)-1]
	}
	old := cmp.Or(part.Name, part.Text)
	if i := strings.LastIndex(c.Text, old); i >= 0 && old != "" {
		return c.Text[:i] + conjunct + c.Text[i+len(old):]
	}
	return conjunct
}

// Split returns the conjunction of the terms of c's Conjuncts, which is the better form to assume.
func (c *Claim) Split() *logic.Term { return logic.And(terms(c.Conjuncts())...) }
