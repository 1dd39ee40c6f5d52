package execute

import (
	"go/types"
	"maps"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/annot"
	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
	"github.com/reachvet/reachvet/internal/verdict"
	"github.com/reachvet/reachvet/ssaenc/internal/formula"
	"github.com/reachvet/reachvet/ssaenc/internal/memory"
	"github.com/reachvet/reachvet/ssaenc/internal/source"
)

// reach lowers a mark where the code comes to it.
func (f *frame) reach(mk *source.Mark, call *ssa.Call) {
	if f.Muted > 0 || len(mk.Steps)+len(mk.With) == 0 && (len(mk.Invariants) == 0 || f.cfg.Looping[mk]) {
		return
	}
	f.LetOthersRun()
	args := f.getAll(call.Call.Args)
	s := f.bodyScope(mk, func(i int) memory.Value { return args[i] })
	for _, step := range mk.Steps {
		switch step := step.(type) {
		case *annot.Let:
			s.Bound[step.Var] = s.Value(step.Value)
			f.lets[step.Var] = s.Bound[step.Var]
		case *annot.Assert:
			f.Oblige(f.PlaceOf(step.Clause), heap.Obligation{Duty: heap.Assertion, Claim: s.Claim(step.Expr)}, func(conjunct string) string { return "break the assertion " + conjunct })
		case *annot.Assume:
			f.RestsOn(verdict.Assumption{Kind: verdict.Assume, Place: verdict.Place{Pos: step.Pos, Text: step.Expr.Text()}})
			f.Possibly(f.PlaceOf(step.Clause), "the assumption "+step.Expr.Text()+" contradicts what holds here", func() { f.Assume(s.Claim(step.Expr).Split()) })
		}
	}
	for _, pos := range slices.Sorted(maps.Keys(mk.With)) {
		f.ghosts[pos] = nil
		for _, e := range mk.With[pos] {
			f.ghosts[pos] = append(f.ghosts[pos], s.Value(e))
		}
	}
	// The body of a loop that cannot go round, or of one over a function, starts with its invariants true.
	for _, c := range mk.Invariants {
		f.Oblige(f.PlaceOf(c), heap.Obligation{Duty: heap.LoopInvariant, Claim: s.Claim(c.Expr)}, func(conjunct string) string { return "break the loop invariant " + conjunct })
	}
}

// bodyScope returns the scope of the directives at a mark, whose arguments arg gives.
func (f *frame) bodyScope(mk *source.Mark, arg func(i int) memory.Value) *formula.Scope {
	s := f.Observe(f.Scope)
	s.Bound, s.Locals, s.Addressed = maps.Clone(s.Bound), map[*types.Var]memory.Value{}, mk.Addressed
	maps.Copy(s.Bound, f.lets)
	s.LocalState = s.State
	for i, v := range mk.Vars {
		s.Locals[v] = arg(i)
	}
	return s
}

// loopScope returns the scope of the invariants that start has, outside the body. index is nil unless a range has one.
func (f *frame) loopScope(mk *source.Mark, start *ssa.Call, index term) *formula.Scope {
	return f.bodyScope(mk, func(i int) memory.Value {
		v, arg := mk.Vars[i], start.Call.Args[i]
		switch load, _ := arg.(*ssa.UnOp); {
		case v == mk.Key && index != nil && !mk.Addressed[v]:
			return memory.Scalar{Term: index}
		case mk.Addressed[v]:
			return f.Get(arg)
		default:
			return f.Scope.In(f.At.State).Deref(f.Get(load.X), f.TypeOf(load))
		}
	})
}

// checkFirstTest checks the invariants of a loop that may end at a test before its head.
func (f *frame) checkFirstTest(test *ssa.If) {
	start := f.cfg.FirstTest[test]
	if start == nil || f.Muted > 0 {
		return
	}
	mk := f.MarkOf(start)
	f.LetOthersRun()
	s := f.loopScope(mk, start, logic.N(0))
	s.Visited = func() memory.Set { return memory.NoMembers }
	for _, c := range mk.Invariants {
		f.Oblige(f.PlaceOf(c), heap.Obligation{Duty: heap.LoopInvariant, Claim: s.Claim(c.Expr)}, func(conjunct string) string {
			return "break the loop invariant " + conjunct + " on entry to the loop"
		})
	}
}
