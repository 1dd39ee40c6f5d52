package boundary_test

import (
	"testing"

	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
	"github.com/reachvet/reachvet/ssaenc/internal/execute"
	"github.com/reachvet/reachvet/ssaenc/internal/lowertest"
	"github.com/reachvet/reachvet/ssaenc/internal/memory"
)

const entries = `package p

//reach:edges next kids
type N struct { next *N; kids []*N; key int }

//reach:edges up
//reach:invariant acyclic() && self.depth >= 0
type Tree struct { up *Tree; depth int }

//reach:edges link
//reach:invariant acyclic()
type Cell[T any] struct { link *Cell[T] }

//reach:requires a != nil && a.key > 0
//reach:requires forall n in reach(a) :: n != b && n.key > 1
func Requires(a, b *N) {}

//reach:let first = a.key
//reach:preserves first < b.key
func Lets(a, b *N) {}

//reach:footprint dag reach(a)
//reach:requires closed()
func Dag(a *N) {}

//reach:footprint zopg {a, b}
func Zopg(a, b *N) { a.next = b }

func Invariant(a, b *Tree) { a.up = b }

func Generic(a, b *Cell[int]) { a.link = b }

//reach:requires a != nil
func Both(a *Tree) { a.depth++ }

//reach:ensures true
func Writes(s []*N) { s[0] = nil }

//reach:ensures true
func Adopts(a *N, s []*N) { a.kids = s }
`

// conjuncts adds the conjuncts of t to a set.
func conjuncts(t *logic.Term, set map[logic.Key]*logic.Term) {
	if t.Op != logic.OpAnd {
		set[t.Key] = t
		return
	}
	for _, part := range t.Args {
		conjuncts(part, set)
	}
}

// emitted returns the conjuncts of the instructions of one kind that do emits.
func emitted(l *execute.Lowering, op heap.Op, do func()) map[logic.Key]*logic.Term {
	set, start := map[logic.Key]*logic.Term{}, len(l.Prog.Instrs)
	l.Aside(do)
	for _, in := range l.Prog.Instrs[start:] {
		if in.Op == op {
			conjuncts(logic.Implies(in.Guard, in.Cond), set)
		}
	}
	return set
}

func TestAdmitAssertsAllThatEnterAssumes(t *testing.T) {
	p := lowertest.Build(t, entries)
	for _, name := range []string{"Requires", "Lets", "Dag", "Zopg", "Invariant", "Generic", "Both", "Writes", "Adopts"} {
		var asserted, assumed map[logic.Key]*logic.Term
		p.Drive(t, name, func(l *execute.Lowering) {
			var args []memory.Value
			for _, param := range l.Target.Fn.Params {
				args = append(args, l.Invent(param.Name(), "", param.Type()))
			}
			entry := l.EntryOf(l.Target.Fn, l.NewScope(nil, args, l.Prog.Whole), l.Target.Keeps, l.Prog.Whole)
			asserted = emitted(l, heap.Assert, func() { l.Admit(entry, name, nil, true) })
			assumed = emitted(l, heap.Assume, func() { l.Enter(entry) })
		})
		if len(assumed) == 0 {
			t.Errorf("%s assumes nothing", name)
		}
		for key, fact := range assumed {
			if asserted[key] == nil {
				t.Errorf("%s assumes %v, which its callers do not assert", name, fact)
			}
		}
	}
}
