package differential

import (
	"fmt"
	"regexp"
	"slices"
	"sync"
	"time"

	"github.com/reachvet/reachvet/internal/trust/differential/oracle"
	"github.com/reachvet/reachvet/internal/trust/scratch"
	"github.com/reachvet/reachvet/internal/verdict"
)

// The classes of program. A true contract of one that is not straight may need a stronger invariant,
// or a stronger contract of the callee, than the oracle happened on.
const (
	straight = "no loop, no callee with a contract"
	calling  = "no loop, a callee with a contract"
	looping  = "a loop"
	widened  = "the wider grammar"
)

func (p *program) class() string {
	switch {
	case p.wide:
		return widened
	case p.loops:
		return looping
	case p.calls:
		return calling
	}
	return straight
}

// constructs break down the class widened. A program counts for each that its code or node type has.
var constructs = []struct {
	name string
	code *regexp.Regexp
	node func(*shape) bool
}{
	{"  generics", regexp.MustCompile(`(own|plain\.)(Set|Swap|Zero|Bump|Push|Fill|Put|Choose|Make|Each|Through|Cell|Offer|Queue)`), func(s *shape) bool { return s.typeArgument != "" }},
	{"  interfaces", regexp.MustCompile(`doer|\bany\b|Action|Offer|Guarded|Queue`), nil},
	{"  a plain package", regexp.MustCompile(`plain\.`), nil},
	{"  an annotated package", nil, func(s *shape) bool { return s.imported }},
	{"  goroutines", regexp.MustCompile(`\bgo |\.Go\(|Aside`), nil},
	{"  locks", regexp.MustCompile(`Lock`), nil},
	{"  integer fields", nil, func(s *shape) bool { return slices.Contains(s.fields, oracle.Num) }},
	{"  library calls", regexp.MustCompile(`\b(cmp|fmt|heap|maps|slices|sort|strings|once)\.`), nil},
}

// counts has how many programs got each answer. Those that a real run refutes are counted apart too.
type counts struct{ all, proved, realRuns, late int }

type row struct{ holding, broken counts }

// A tally counts programs by row, by whether their contract is true, and by answer. Batches share it.
type tally struct {
	sync.Mutex
	rows                   map[string]row
	programs, runs, larger int
	spent                  map[string]time.Duration // by stage
}

func (t *tally) add(p *program, holds bool, a answer) {
	t.Lock()
	defer t.Unlock()
	names := []string{p.class()}
	for _, c := range constructs {
		if p.wide && (c.code != nil && c.code.MatchString(p.source+p.remote) || c.node != nil && c.node(p.shape)) {
			names = append(names, c.name)
		}
	}
	for _, name := range names {
		r := t.rows[name]
		c := &r.broken
		if holds {
			c = &r.holding
		}
		switch c.all++; {
		case a.Answer == verdict.Proved:
			c.proved++
		case a.Answer == scratch.Late:
			c.late++
		case a.realRun != nil:
			c.realRuns++
		}
		t.rows[name] = r
	}
	if p.ruling.Fault == nil && !holds {
		t.larger++
	}
	t.programs++
	t.runs += p.ruling.Runs
}

// stopwatch returns a function that charges the time since its last call to a stage.
func (t *tally) stopwatch() func(stage string) {
	start := time.Now()
	return func(stage string) {
		t.Lock()
		defer t.Unlock()
		t.spent[stage] += time.Since(start).Round(100 * time.Millisecond)
		start = time.Now()
	}
}

func (t *tally) String() string {
	const line = "\n%-35s %6v %6v %5v %8v %6v %8v %5v"
	text := fmt.Sprintf("%d programs, %d runs; %d contracts are false only on a heap that the verifier found; time: %v", t.programs, t.runs, t.larger, t.spent)
	text += fmt.Sprintf(line, "", "true", "proved", "late", "false", "proved", "real run", "late")
	names := []string{straight, calling, looping, widened}
	for _, c := range constructs {
		names = append(names, c.name)
	}
	for _, name := range names {
		r := t.rows[name]
		text += fmt.Sprintf(line, name, r.holding.all, r.holding.proved, r.holding.late, r.broken.all, r.broken.proved, r.broken.realRuns, r.broken.late)
	}
	return text
}
