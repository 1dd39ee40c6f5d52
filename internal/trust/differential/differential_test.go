package differential

import (
	"encoding/json"
	"flag"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/reachvet/reachvet/internal/config"
	"github.com/reachvet/reachvet/internal/trust/differential/oracle"
	"github.com/reachvet/reachvet/internal/trust/scratch"
	"github.com/reachvet/reachvet/internal/verdict"
)

var (
	atLeast = flag.Int("programs", 80, "go on until this many programs are compared")
	first   = flag.Uint64("seed", 1, "the seed of the first batch; each further one takes the next")
	missed  = flag.Bool("missed", false, "print the true contracts that are not proved, and those with a late answer")
)

const (
	batchSize = 150
	// wantProved is the percentage of true contracts that must be proved, of programs in the class straight.
	// Late answers are left out, since how many there are depends on the machine.
	wantProved = 97
)

// The classes of program. A true contract of one that is not straight may need a stronger invariant,
// or a stronger contract of the callee, than the oracle happened on.
const (
	straight = "no loop, no callee with a contract"
	calling  = "no loop, a callee with a contract"
	looping  = "a loop"
)

func (p *program) class() string {
	switch {
	case p.loops:
		return looping
	case p.calls:
		return calling
	}
	return straight
}

// A batch is programs that are compiled together.
type batch struct {
	t        *testing.T
	module   *scratch.Module
	programs []*program
}

func newBatch(t *testing.T, programs []*program) *batch {
	b := &batch{t, scratch.New(t, "batch"), programs}
	source, err := watchedBatch(programs)
	if err != nil {
		t.Fatal(err)
	}
	b.module.Add("oracle", "oracle")
	b.module.Write("watched/main.go", source)
	b.module.Run(nil, "go", "build", "-trimpath", "-o", "watched.exe", "./watched")
	return b
}

func (b *batch) ask(request oracle.Request) (response oracle.Response) {
	input, err := json.Marshal(request)
	if err == nil {
		err = json.Unmarshal(b.module.Run(input, filepath.Join(b.module.Dir, "watched.exe")), &response)
	}
	if err != nil {
		b.t.Fatal(err)
	}
	return response
}

// settle has the oracle complete the contracts, and returns the programs that got one.
func (b *batch) settle() (settled []*program) {
	var request oracle.Request
	for _, p := range b.programs {
		request.Drafts = append(request.Drafts, p.Draft)
	}
	for _, r := range b.ask(request).Rulings {
		p := b.programs[r.ID-1]
		p.ruling, settled = &r, append(settled, p)
	}
	return settled
}

// verify returns the verifier's answers, by ID.
func (b *batch) verify(programs []*program) map[int]*verdict.Function {
	const file, header = "subject/subject.go", "package subject\n\n" + imports
	b.module.Write(file, header)
	subject := b.module.Package("subject")
	answers := map[int]*verdict.Function{}
	for _, p := range programs {
		b.module.Write(file, header+b.source(p))
		answers[p.ID] = subject.Verify(p.name(), config.Settings{Callers: true})
	}
	return answers
}

// source returns p with its node type and its callee.
func (b *batch) source(p *program) string {
	text := p.shape.declaration() + "\n" + p.annotated()
	if p.Callee != 0 {
		text += "\n" + b.programs[p.Callee-1].annotated()
	}
	return text
}

func realRun(f *verdict.Function) *verdict.Counterexample {
	if f.Failure != nil && f.Failure.Counterexample != nil && f.Failure.Counterexample.Real {
		return f.Failure.Counterexample
	}
	return nil
}

// replay returns what each real run that the verifier reported breaks when it is run, by ID.
func (b *batch) replay(programs []*program, answers map[int]*verdict.Function) map[int]string {
	request := oracle.Request{Replays: map[int]oracle.Input{}}
	for _, p := range programs {
		request.Contracts = append(request.Contracts, p.ruling.Contract)
		if c := realRun(answers[p.ID]); c != nil {
			request.Replays[p.ID] = inputOf(c, p.shape)
		}
	}
	return b.ask(request).Broken
}

// listing returns all that is needed to try p by hand.
func (b *batch) listing(p *program, f *verdict.Function) string {
	text := b.source(p)
	if fault := p.ruling.Fault; fault != nil {
		text += fmt.Sprintf("oracle: %+v\n", *fault)
	}
	if f.Failure != nil {
		text += fmt.Sprintf("%s in %v: %s\n", f.Answer, f.Time.Round(time.Millisecond), f.Failure.Message)
	}
	return text
}

// A tally counts programs by class, by whether their contract is true, and by answer.
type tally struct {
	counts                 map[outcome]int
	programs, runs, larger int
}

type outcome struct {
	class  string
	holds  bool
	answer string
}

func (b *batch) compare(sum *tally) {
	programs := b.settle()
	answers := b.verify(programs)
	broken := b.replay(programs, answers)
	for _, p := range programs {
		f := answers[p.ID]
		if p.Callee != 0 && broken[p.Callee] != "" {
			continue // the caller may rely on a contract that turned out to be false
		}
		o := outcome{class: p.class(), holds: p.ruling.Fault == nil && broken[p.ID] == ""}
		complain := func(why string) { b.t.Errorf("%s:\n%s", why, b.listing(p, f)) }
		switch o.answer = string(f.Answer); {
		case f.Answer == verdict.Proved && !o.holds:
			complain("WRONG PROOF")
		case realRun(f) != nil && broken[p.ID] == "":
			complain("a real run does not happen")
		case realRun(f) != nil:
			o.answer += " by a real run"
		case f.Answer == verdict.Vacuous:
			complain("runs meet a precondition that is said to be vacuous")
		case f.Answer == verdict.Invalid || f.Answer == scratch.Unchecked:
			complain("the contract is not understood")
		case *missed && (f.Answer != verdict.Proved && o.holds || f.Answer == scratch.Late):
			b.t.Logf("%s (%s):\n%s", f.Answer, o.class, b.listing(p, f))
		}
		if p.ruling.Fault == nil && !o.holds {
			sum.larger++
		}
		sum.counts[o]++
		sum.programs++
		sum.runs += p.ruling.Runs
	}
}

func TestAgainstCompiledGo(t *testing.T) {
	sum := &tally{counts: map[outcome]int{}}
	for seed := *first; sum.programs < *atLeast; seed++ {
		before := sum.programs
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) { newBatch(t, generate(seed, batchSize)).compare(sum) })
		if sum.programs == before {
			t.Fatal("a batch had no program to compare")
		}
	}

	var lines []string
	proved, holding := 0, 0
	for o := range sum.counts {
		lines = append(lines, fmt.Sprintf("%-35s %-5t %-22s %5d", o.class, o.holds, o.answer, sum.counts[o]))
		if o.class == straight && o.holds && o.answer != string(scratch.Late) {
			if holding += sum.counts[o]; o.answer == string(verdict.Proved) {
				proved += sum.counts[o]
			}
		}
	}
	slices.Sort(lines)
	t.Logf("%d programs, %d runs; %d contracts are false only on a heap that the verifier found\n%s",
		sum.programs, sum.runs, sum.larger, strings.Join(lines, "\n"))
	if 100*proved < wantProved*holding {
		t.Errorf("%d of %d true contracts with %s are proved, want %d%%; see them with -missed", proved, holding, straight, wantProved)
	}
}
