package prove

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/heap/heaptest"
	"github.com/reachvet/reachvet/internal/logic"
	"github.com/reachvet/reachvet/internal/z3"
)

func TestMain(m *testing.M) {
	defer z3.CloseAll()
	m.Run()
}

func proverOf(l *heaptest.List) *Prover { return &Prover{Program: l.Program, Pool: z3.Shared("", 0)} }

func gapOf(t *testing.T, p *Prover, depth Depth) *Gap {
	t.Helper()
	gap, err := p.Prove(t.Context(), depth)
	if err != nil {
		t.Fatal(err)
	}
	return gap
}

func TestAgreesWithRealRuns(t *testing.T) {
	var broken, kept, proved int
	for seed := range uint64(300) {
		l, isBroken := heaptest.Random(seed)
		gap := gapOf(t, proverOf(l), Middle)
		switch {
		case isBroken && gap == nil:
			t.Errorf("seed %d is proved, and a run breaks it:\n%s", seed, l.Program)
		case isBroken:
			broken++
		case gap == nil:
			proved++
			fallthrough
		default:
			kept++
		}
	}
	// A few are kept on small heaps alone.
	if broken < 50 || kept < 50 || proved < kept*9/10 {
		t.Errorf("%d are broken; of the other %d, %d are proved", broken, kept, proved)
	}
}

// TestEverySize has a claim that only a heap of more than twelve nodes breaks.
func TestEverySize(t *testing.T) {
	l := heaptest.NewList()
	a, b := l.Argument("a"), l.Argument("b")
	l.Assume(l.Graph().Path(a, b))
	near := logic.False
	for i, x := 0, a; i < 12; i, x = i+1, l.After(x) {
		near = logic.Or(near, logic.Eq(x, b))
	}
	l.Assert(logic.Or(logic.Eq(a, b), l.Graph().Path(l.After(a), b)))
	index := l.Assert(near)
	if gap := gapOf(t, proverOf(l), Deep); gap == nil || gap.Index != index {
		t.Errorf("got %+v, want a gap at %d", gap, index)
	}
}

func safeLink() *heaptest.List {
	l := heaptest.NewList()
	a, b := l.Argument("a"), l.Argument("b")
	l.Assume(logic.And(l.Acyclic(), logic.Not(l.Graph().Path(b, a))))
	l.Link(logic.True, a, b)
	l.Assert(l.Acyclic())
	return l
}

func TestOnlyZ3MakesAProof(t *testing.T) {
	if gap := gapOf(t, proverOf(safeLink()), Shallow); gap != nil {
		t.Fatalf("with Z3: %+v", gap)
	}
	if runtime.GOOS == "windows" {
		t.Skip("the rest needs a shell")
	}
	const undecided = `#!/bin/sh
while read -r line; do
	case $line in
	*:version*) echo '(:version "0")' ;;
	*check-sat*) echo '(:rlimit 0) unknown (:rlimit 4000000000)' ;;
	*reachvet-done*) echo reachvet-done ;;
	esac
done
`
	path := filepath.Join(t.TempDir(), "z3")
	if err := os.WriteFile(path, []byte(undecided), 0o700); err != nil {
		t.Fatal(err)
	}
	if gapOf(t, &Prover{Program: safeLink().Program, Pool: z3.Shared(path, 0)}, Shallow) == nil {
		t.Error("it is proved though Z3 confirms nothing")
	}
}

// counter is "for i := 0; ; i += 2 { assert goal(i) }", with the guesses i >= 0, i <= 9 and i >= -5.
func counter(goal func(i *logic.Term) *logic.Term) *heaptest.List {
	l := heaptest.NewList()
	guesses := func(i *logic.Term) []*logic.Term {
		return []*logic.Term{logic.Le(logic.N(0), i), logic.Le(i, logic.N(9)), logic.Le(logic.N(-5), i)}
	}
	l.Candidates = []*heap.Candidate{{}, {}, {Tier: 1}}
	emit := func(op heap.Op, i *logic.Term) {
		for k, guess := range guesses(i) {
			l.Emit(&heap.Instr{Op: op, Guard: logic.True, Cond: guess, Candidate: l.Candidates[k]})
		}
	}
	i := l.Sig.Const("i", logic.Int)
	emit(heap.Assert, logic.N(0))
	emit(heap.Assume, i)
	l.Assert(goal(i))
	emit(heap.Assert, logic.Add(i, logic.N(2)))
	return l
}

func TestInferKeepsJustTheInvariantsOfItsTier(t *testing.T) {
	l := counter(func(i *logic.Term) *logic.Term { return logic.Ne(i, logic.N(-1)) })
	p := proverOf(l)
	if gapOf(t, p, Shallow) == nil {
		t.Fatal("it is proved without an invariant")
	}
	if more, err := p.Infer(t.Context(), 0, Glance); !more || err != nil || len(p.Inferred) != 1 || !p.Inferred[l.Candidates[0]] {
		t.Fatalf("inferred %v: %v, %v", p.Inferred, more, err)
	}
	if gap := gapOf(t, p, Shallow); gap != nil {
		t.Errorf("with the invariant: %+v", gap)
	}
}

// TestNoProofRestsOnAFalseGuess stands in for a scout that was wrong, and lets the work run out at every point.
func TestNoProofRestsOnAFalseGuess(t *testing.T) {
	limited, finished := 0, 0
	for work := int64(0); work < 60_000; work += 1 + work/20 {
		l := counter(func(i *logic.Term) *logic.Term { return logic.Ne(i, logic.N(10)) })
		p := proverOf(l)
		p.Inferred, p.meters[proving] = map[*heap.Candidate]bool{l.Candidates[1]: true}, &logic.Meter{Work: work}
		for range 2 {
			switch gap := gapOf(t, p, Shallow); {
			case gap == nil || l.Instrs[gap.Index].Obligation == nil:
				t.Fatalf("with %d units of work: %+v", work, gap)
			case gap.Limit != "":
				limited++
			default:
				finished++
			}
		}
	}
	if limited == 0 || finished == 0 {
		t.Errorf("%d proofs met the limit, and %d did not", limited, finished)
	}
}

// TestLimitCanFallAnywhere holds that a proof which is cut short is a gap, and no crash.
func TestLimitCanFallAnywhere(t *testing.T) {
	for work := int64(0); ; work += 1 + work/50 {
		p := proverOf(safeLink())
		p.meters[proving] = &logic.Meter{Work: work}
		gap := gapOf(t, p, Shallow)
		if gap == nil && work > 1000 {
			return
		}
		if gap == nil || gap.Limit != logic.ErrTooMuchWork {
			t.Fatalf("with %d units of work: %+v", work, gap)
		}
	}
}

func TestWorkIsBounded(t *testing.T) {
	for name, build := range heaptest.Explosive {
		t.Run(name, func(t *testing.T) {
			p := proverOf(build())
			for task := range tasks {
				p.meters[task] = &logic.Meter{Work: allowance[task] / 100}
			}
			if gap := gapOf(t, p, Shallow); gap == nil || !gap.Exhausted {
				t.Errorf("got %+v", gap)
			}
		})
	}
}

func TestVacuous(t *testing.T) {
	for _, contradictory := range []bool{false, true} {
		l := heaptest.NewList()
		a, b := l.Argument("a"), l.Argument("b")
		l.Emit(&heap.Instr{Op: heap.Possible, Guard: logic.True})
		l.Assume(logic.And(logic.Eq(l.After(a), b), logic.Iff(l.Graph().Path(a, b), logic.Truth(!contradictory))))
		l.Emit(&heap.Instr{Op: heap.Possible, Guard: logic.True, Text: "the precondition"})
		if got, err := proverOf(l).Vacuous(t.Context()); err != nil || (got != nil) != contradictory {
			t.Errorf("contradictory is %v: got %v, %v", contradictory, got, err)
		}
	}
}

func TestCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := proverOf(safeLink()).Prove(ctx, Shallow); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
