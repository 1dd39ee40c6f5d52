// Package heaptest builds heap programs by hand, for the tests of the packages that read them.
package heaptest

import (
	"github.com/reachvet/reachvet/axioms"
	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
)

// A List is a program under construction, over nodes with the one edge field next.
type List struct {
	*heap.Program
	Node   *logic.Sort
	Next   *heap.Cell
	Fields *heap.Fields
	// Now is the state after the instructions so far.
	Now *heap.State

	pointer heap.Shape
}

// NewList returns a program with no instructions.
func NewList() *List {
	p := heap.NewProgram("test")
	l := &List{Program: p, Node: p.Sig.Sort("Node"), Now: p.Entry}
	p.AliveCell(l.Node)
	l.pointer = heap.Shape{
		Leaves: []heap.Leaf{{Sort: l.Node}},
		Valid:  func(s *heap.State, x []*logic.Term) *logic.Term { return logic.Or(logic.IsZero(x[0]), s.Alive(x[0])) },
	}
	l.Next = p.NewCell("next", []*logic.Sort{l.Node}, l.pointer)
	target := func(s *heap.State, x *logic.Term) *logic.Term { return s.Read(l.Next, x)[0] }
	l.Fields = &heap.Fields{Sort: l.Node, Slots: []*heap.Slot{{
		Name: "next", Field: l.Next, Target: target,
		Holds: func(s *heap.State, x *logic.Term, set axioms.Set) *logic.Term { return set(target(s, x)) },
	}}}
	return l
}

// Argument returns a new constant that is a node of the first heap.
func (l *List) Argument(name string) *logic.Term {
	x := l.Entry.Arbitrary(name, nil, l.pointer)[0].At()
	l.Assume(logic.NotNil(x))
	return x
}

// Assume adds an assumption.
func (l *List) Assume(cond *logic.Term) *heap.Instr {
	in := &heap.Instr{Op: heap.Assume, Guard: logic.True, Cond: cond, State: l.Now}
	l.Emit(in)
	return in
}

// Assert adds an obligation, and returns the index of its instruction.
func (l *List) Assert(cond *logic.Term) int {
	l.Emit(&heap.Instr{Op: heap.Assert, Guard: logic.True, Cond: cond, State: l.Now, Obligation: &heap.Obligation{Claim: heap.Plain(cond)}})
	return len(l.Instrs) - 1
}

// Link adds the statement "if guard { x.next = y }".
func (l *List) Link(guard, x, y *logic.Term) {
	after := l.Now.Store(guard, l.Next, []*logic.Term{x}, []*logic.Term{y})
	l.Emit(&heap.Instr{Op: heap.Step, Guard: guard, State: after})
	if guard.Op != logic.OpTrue {
		after = after.JoinWith(logic.True, guard, l.Now)
	}
	l.Now = after
}

// After returns x.next.
func (l *List) After(x *logic.Term) *logic.Term { return l.Now.Read(l.Next, x)[0] }

// Graph returns the whole heap as it is now.
func (l *List) Graph() axioms.Graph { return l.Now.View(l.Fields, l.Whole(l.Node)) }

// Acyclic says that there is no cycle now.
func (l *List) Acyclic() *logic.Term {
	g := l.Graph()
	return logic.ForAll2(l.Node, func(x, y *logic.Term) *logic.Term { return logic.Not(logic.And(g.Edge(x, y), g.Path(y, x))) })
}
