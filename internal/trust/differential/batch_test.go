package differential

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/reachvet/reachvet/internal/config"
	"github.com/reachvet/reachvet/internal/trust/differential/oracle"
	"github.com/reachvet/reachvet/internal/trust/scratch"
	"github.com/reachvet/reachvet/internal/verdict"
)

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
	b.module.Run(nil, "go", "build", "-trimpath", "-gcflags=-l", "-ldflags=-s -w", "-o", "watched.exe", "./watched")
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

// An answer is that for a program's function, or if that is proved, for a companion or utility that is not.
type answer struct {
	*verdict.Function
	// realRun is one from the entry of the program's function.
	realRun *verdict.Counterexample
	crash   error
}

// verify returns the verifier's answers, by ID.
func (b *batch) verify(programs []*program) map[int]answer {
	// The packages are listed once, so each has to import all that it ever will.
	for name, imports := range map[string][]string{subjectFile: importable, modelFile: importable[1:], plainFile: standard} {
		b.module.Write(name, fmt.Sprintf("package %s\n\nimport _ \"%s\"\n", filepath.Dir(name), strings.Join(imports, "\"\nimport _ \"")))
	}
	subject := b.module.Package("subject")
	answers := map[int]answer{}
	for _, p := range programs {
		for name, text := range b.files(p) {
			b.module.Write(name, text)
		}
		// The callee is a program of its own. All other functions are checked, since the proof may rest on them.
		results, err := subject.VerifyAll(config.Settings{Callers: true, Run: `^(` + p.name() + `\b|[^F])`})
		switch {
		case errors.Is(err, context.DeadlineExceeded):
			answers[p.ID] = answer{Function: &verdict.Function{Answer: scratch.Late}}
		case err != nil:
			answers[p.ID] = answer{Function: &verdict.Function{Answer: verdict.Unsupported}, crash: err}
		default:
			answers[p.ID] = answerFor(p, results)
		}
	}
	return answers
}

func answerFor(p *program, results []*verdict.Package) answer {
	a := answer{Function: &verdict.Function{Answer: scratch.Unchecked}}
	if p.shape.imported && !strings.Contains(p.annotated(), "//reach:") {
		a.Answer = verdict.Proved // if it is passed over, it is said to keep the imported invariant
	}
	var failures []*verdict.Failure
	for _, pkg := range results {
		failures = append(failures, pkg.Failures...)
		for _, f := range pkg.Functions {
			if f.Name == p.name() {
				a.Function = f
			}
		}
	}
	if a.Failure != nil && a.Failure.Counterexample != nil && a.Failure.Counterexample.Real {
		a.realRun = a.Failure.Counterexample
	}
	for _, f := range failures {
		if strings.Contains(f.Message, "reachvet has a bug") {
			a.crash = errors.New(f.Message)
		}
		if a.Failure == nil || f.Answer == verdict.Invalid {
			a.Function = &verdict.Function{Answer: f.Answer, Failure: f, Time: a.Time}
		}
	}
	return a
}

func (b *batch) files(p *program) map[string]string {
	if p.Callee == 0 {
		return p.files(nil)
	}
	return p.files(b.programs[p.Callee-1])
}

// replay returns what each real run that the verifier reported breaks when it is run, by ID.
func (b *batch) replay(programs []*program, answers map[int]answer) map[int]string {
	request := oracle.Request{Replays: map[int]oracle.Replay{}}
	for _, p := range programs {
		request.Contracts = append(request.Contracts, p.ruling.Contract)
		if c := answers[p.ID].realRun; c != nil {
			request.Replays[p.ID] = oracle.Replay{Input: inputOf(c, p.shape), Midway: p.wide && c.Exit == nil}
		}
	}
	return b.ask(request).Broken
}

// listing returns all that is needed to try p by hand, in a module named batch.
func (b *batch) listing(p *program, a answer) (text string) {
	files := b.files(p)
	for _, name := range []string{subjectFile, modelFile, plainFile} {
		if strings.Count(files[name], "\n") > 1 {
			text += "-- " + name + " --\n" + files[name]
		}
	}
	if fault := p.ruling.Fault; fault != nil {
		text += fmt.Sprintf("oracle: %+v\n", *fault)
	}
	if a.Failure != nil {
		text += fmt.Sprintf("%s in %v: %s\n", a.Answer, a.Time.Round(time.Millisecond), a.Failure.Message)
	}
	return text
}
