package mutation

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/reachvet/reachvet/internal/config"
	"github.com/reachvet/reachvet/internal/expect"
	"github.com/reachvet/reachvet/internal/trust/scratch"
	"github.com/reachvet/reachvet/internal/verdict"
)

// The size of the sample.
const sampleCases, sampleMutants = 10, 8

// breed returns the mutants of a case, with the verifier's answers.
func breed(c *scratch.Case) *litter {
	l := &litter{Case: c, mutants: mutantsOf(c)}
	if !*scratch.All {
		rand.New(rand.NewPCG(1, 1)).Shuffle(len(l.mutants), func(i, j int) { l.mutants[i], l.mutants[j] = l.mutants[j], l.mutants[i] })
		l.mutants = l.mutants[:min(len(l.mutants), sampleMutants)]
	}
	for _, m := range l.mutants {
		m.answer = c.Verify(m.source, config.Settings{})
	}
	l.makeTests()
	return l
}

// An outcome is the verifier's answer for a mutant, and what running it showed.
type outcome struct{ answer, run string }

const broken = "breaks a clause"

func (l *litter) judge(t *testing.T, n nursery, counts map[outcome]int) {
	if failed, output := n.run(l, "none"); failed != nil {
		t.Errorf("%v breaks its contract as it stands:\n%s", l, output)
	}
	for i, m := range l.mutants {
		failed, output := n.run(l, l.label(i))
		o := outcome{string(m.answer.Answer), "keeps each clause"}
		switch {
		case failed != nil:
			o.run = broken
		case l.tests == nil:
			o.run = "has no heap to run on"
		}
		if c := m.realRun(); c != nil && l.own[m] == "" {
			o.answer += " inside the body"
		} else if c != nil {
			o.answer += " by a real run"
		}
		counts[o]++

		switch answer := m.answer.Answer; {
		case failed != nil && (answer == verdict.Proved || answer == scratch.Unchecked):
			t.Errorf("WRONG PROOF of %v with %s:\n%s", l, m.change, output)
		case l.own[m] != "" && !slices.Contains(failed, l.own[m]):
			t.Errorf("a real run of %v with %s does not happen:\n%s\n%s", l, m.change, m.answer.Failure.Message, output)
		case answer == verdict.Proved || answer == scratch.Late || answer == verdict.Unproved:
			t.Logf("%s: %v with %s", answer, l, m.change)
		}
	}
}

func TestBrokenMutantsAreRejected(t *testing.T) {
	cases := scratch.Cases(t, sampleCases, func(c *scratch.Case) bool { return c.Expect == expect.Proved })
	counts := map[outcome]int{}
	for rest := cases; len(rest) > 0; {
		var litters []*litter
		for pkg := rest[0].Pkg; len(rest) > 0 && rest[0].Pkg == pkg; rest = rest[1:] {
			litters = append(litters, breed(rest[0]))
		}
		t.Run(litters[0].Pkg.PkgPath, func(t *testing.T) {
			n := newNursery(t, litters)
			for _, l := range litters {
				l.judge(t, n, counts)
			}
		})
	}

	var lines []string
	total, caught := 0, 0
	for o, count := range counts {
		lines = append(lines, fmt.Sprintf("%-24s %-22s %5d", o.answer, o.run, count))
		if total += count; o.run == broken {
			caught += count
		}
	}
	slices.Sort(lines)
	t.Logf("%d mutants of %d cases\n%s", total, len(cases), strings.Join(lines, "\n"))
	if caught == 0 {
		t.Error("no run showed a mutant to be broken")
	}
}
