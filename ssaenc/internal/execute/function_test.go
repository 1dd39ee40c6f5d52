package execute_test

import (
	"testing"

	"github.com/reachvet/reachvet/internal/logic"
	"github.com/reachvet/reachvet/ssaenc/internal/lowertest"
)

// rounds is more than any probe goes round a loop.
const rounds = 4

// compare checks that the heap program allows what fn does. If it is to be exact, it must allow nothing else.
func compare(t *testing.T, p *lowertest.Package, fn func(pair) pair, unroll int, exact bool) {
	probe, possible := lowertest.NewProbe(t, p, fn, unroll), lowertest.Scout(t)
	for x := -1; x < rounds; x++ {
		for y := -1; y < rounds; y++ {
			trial := probe.Try(pair{x, y})
			same := logic.And(logic.Truth(!trial.Panicked), lowertest.Agree(trial.Leaves))
			if !trial.Panicked && !possible(logic.And(trial.Returns, same)) {
				t.Fatalf("unrolled %d times, it cannot return %v for %d, %d", unroll, trial.Result, x, y)
			}
			if exact && possible(logic.And(trial.Returns, logic.Not(same))) {
				t.Fatalf("unrolled %d times, it can return what Go does not for %d, %d", unroll, x, y)
			}
		}
	}
}

func TestLoweredFunctionsDoWhatCompiledOnesDo(t *testing.T) {
	p := lowertest.BuildProbes(t, "probes_test.go")
	for hasLoop, probes := range map[bool][]func(pair) pair{
		false: {
			probeBranches, probeDivision, probeAliases, probeTupleAssignment, probeNilDereference, probeCopiesOfValues, probeReslicing, probeMaps,
			probeClosures, probeGenerics, probePromotedMethod, probeTypeSwitch, probeDeferredCalls, probeRecovery,
		},
		true: {probeLoop, probeListReversal, probeIterator},
	} {
		for _, fn := range probes {
			t.Run(lowertest.NameOf(fn), func(t *testing.T) {
				compare(t, p, fn, 0, !hasLoop)
				compare(t, p, fn, rounds, true)
			})
		}
	}
}
