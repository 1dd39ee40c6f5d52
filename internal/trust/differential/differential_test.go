package differential

import (
	"flag"
	"fmt"
	"testing"
	"time"

	"github.com/reachvet/reachvet/internal/trust/scratch"
	"github.com/reachvet/reachvet/internal/verdict"
)

var (
	atLeast = flag.Int("programs", 150, "go on until this many programs are compared")
	first   = flag.Uint64("seed", 1, "the seed of the first batch; each further one takes the next")
	wide    = flag.Int("wide", 70, "the `percentage` of programs that are of the wider grammar")
	missed  = flag.Bool("missed", false, "print the true contracts that are not proved, and those with a late answer")
)

const (
	// Of the programs of a batch, about batchYield get a contract.
	batchSize, batchYield = 150, 100
	// wantProved is the percentage of true contracts that must be proved, of programs in the class straight.
	// Late answers are left out, since how many there are depends on the machine.
	wantProved = 97
)

func compare(t *testing.T, seed uint64, sum *tally) {
	charge := sum.stopwatch()
	b := newBatch(t, generate(seed, batchSize, *wide))
	charge("compiler")
	programs := b.settle()
	charge("oracle")
	answers := b.verify(programs)
	charge("verifier")
	broken := b.replay(programs, answers)
	charge("oracle")
	for _, p := range programs {
		a := answers[p.ID]
		complain := func(why string) { t.Errorf("%s:\n%s", why, b.listing(p, a)) }
		if a.crash != nil {
			complain("CRASH: " + a.crash.Error())
		}
		if p.Callee != 0 && broken[p.Callee] != "" {
			continue // the caller may rely on a contract that turned out to be false
		}
		holds := p.ruling.Fault == nil && broken[p.ID] == ""
		switch {
		case a.Answer == verdict.Proved && !holds:
			complain("WRONG PROOF")
		case a.realRun != nil && broken[p.ID] == "":
			complain("a real run does not happen")
		case a.Answer == verdict.Vacuous:
			complain("runs meet a precondition that is said to be vacuous")
		case a.Answer == verdict.Invalid || a.Answer == scratch.Unchecked:
			complain("the contract is not understood")
		case *missed && (a.Answer != verdict.Proved && holds || a.Answer == scratch.Late):
			t.Logf("%s (%s):\n%s", a.Answer, p.class(), b.listing(p, a))
		}
		sum.add(p, holds, a)
	}
}

func TestAgainstCompiledGo(t *testing.T) {
	sum := &tally{rows: map[string]row{}, spent: map[string]time.Duration{}}
	for next := *first; sum.programs < *atLeast; {
		before := sum.programs
		t.Run(fmt.Sprint("from seed ", next), func(t *testing.T) {
			for wanted := *atLeast - before; wanted > 0; wanted -= batchYield {
				seed := next
				next++
				t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
					t.Parallel()
					compare(t, seed, sum)
				})
			}
		})
		if sum.programs == before {
			t.Fatal("no batch had a program to compare")
		}
	}

	t.Log(sum)
	holding := sum.rows[straight].holding
	if answered := holding.all - holding.late; 100*holding.proved < wantProved*answered {
		t.Errorf("%d of %d true contracts with %s are proved, want %d%%; see them with -missed", holding.proved, answered, straight, wantProved)
	}
}
