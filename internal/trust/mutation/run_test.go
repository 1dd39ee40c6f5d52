package mutation

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/reachvet/reachvet/annot"
	"github.com/reachvet/reachvet/internal/report/repro"
	"github.com/reachvet/reachvet/internal/trust/scratch"
	"github.com/reachvet/reachvet/internal/verdict"
)

// A litter is a case and its mutants, with the tests that they are all run on.
type litter struct {
	*scratch.Case
	mutants []*mutant
	tests   []*repro.Test
	// own has the test that reproduces the real run of a mutant, if a caller can observe that.
	own map[*mutant]string
}

func (m *mutant) realRun() *verdict.Counterexample {
	if f := m.answer.Failure; f != nil && f.Counterexample != nil && f.Counterexample.Real {
		return f.Counterexample
	}
	return nil
}

// addTest returns the name of a test that checks a clause after a run from the heap of c, or "" if there can be none.
func (l *litter) addTest(c verdict.Counterexample, exit *verdict.ExitClause, known map[string]string) string {
	c.Exit = exit
	plain, err := repro.Generate(&c, "")
	if err != nil {
		return ""
	}
	if key := string(plain.Source); known[key] == "" {
		// Tests are named after the function that they call, so each needs an alias for it.
		alias := fmt.Sprint(c.Func.Name(), "_", len(l.tests))
		test, _ := repro.Generate(&c, alias)
		test.Source = regexp.MustCompile(`([^\pL\w])`+alias+`\b`).ReplaceAll(test.Source, []byte("${1}"+c.Func.Name()))
		l.tests, known[key] = append(l.tests, test), test.Name
	}
	return known[string(plain.Source)]
}

// makeTests reproduces each real run. If a mutant is proved, it also checks every clause on those heaps.
func (l *litter) makeTests() {
	l.own = map[*mutant]string{}
	known := map[string]string{}
	survivors := slices.ContainsFunc(l.mutants, func(m *mutant) bool { return m.answer.Answer == verdict.Proved })
	for _, m := range l.mutants {
		c := m.realRun()
		if c == nil {
			continue
		}
		l.own[m] = l.addTest(*c, c.Exit, known)
		if !survivors || c.Contract == nil {
			continue
		}
		for _, clause := range c.Contract.Ensures {
			l.addTest(*c, &verdict.ExitClause{Expr: clause.Expr}, known)
		}
		if class := c.Contract.Class; class == annot.DAG || class == annot.ZOPG {
			l.addTest(*c, &verdict.ExitClause{Class: class, Edges: c.Contract.FootprintEdges}, known)
		}
	}
}

const switchboard = `package %s

import "os"

var mutantName, mutantSteps = os.Getenv("MUTANT"), 0

// mutantStep ends a run that might never end, or overflow the stack.
func mutantStep() {
	if mutantSteps++; mutantSteps > 100_000 {
		mutantSteps = 0
		panic("too many steps")
	}
}
`

var loopOpening = regexp.MustCompile(`(?m)^\s*for\b.*\{\s*$`)

func (l *litter) label(i int) string { return fmt.Sprint(l.Name, "#", i) }

// dispatch returns statements for the start of the case that run the mutant which the environment names.
func (l *litter) dispatch() string {
	var b strings.Builder
	for i, m := range l.mutants {
		body := loopOpening.ReplaceAllString(m.body, "$0\nmutantStep()")
		call := "func() " + body + "()\nreturn"
		if results := l.Decl.Type.Results; results != nil {
			call = "return func() " + l.Text(results) + " " + body + "()"
		}
		fmt.Fprintf(&b, "\nif mutantName == %q {\nmutantStep()\n%s\n}\n", l.label(i), call)
	}
	return b.String()
}

// A nursery is the test binary of one package, with the mutants of its cases.
type nursery struct {
	*scratch.Module
	binary string
}

// newNursery takes litters of one package, in the order of their cases.
func newNursery(t *testing.T, litters []*litter) nursery {
	first := litters[0]
	m := scratch.Copy(t, first.Dir)
	sources := map[string]string{"switchboard.go": fmt.Sprintf(switchboard, first.Pkg.Name)}
	for _, l := range slices.Backward(litters) {
		name, at := filepath.Base(l.File), l.Offset(l.Decl.Body.Lbrace)+1
		source := cmp.Or(sources[name], l.Source)
		sources[name] = source[:at] + l.dispatch() + source[at:]
		for _, test := range l.tests {
			sources[test.File] = string(test.Source)
		}
	}
	for name, source := range sources {
		m.Write(filepath.Join(first.Folder, name), source)
	}
	n := nursery{m, filepath.Join(m.Dir, "mutants.exe")}
	m.Run(nil, "go", "test", "-c", "-vet=off", "-trimpath", "-gcflags=-N -l", "-o", n.binary, first.Folder)
	return n
}

var breach = regexp.MustCompile(`--- FAIL: (\S+) .*\n.* breaks `)

// run returns the tests in which the mutant with that label breaks its contract, and their output.
func (n nursery) run(l *litter, label string) (failed []string, output string) {
	if l.tests == nil {
		return nil, ""
	}
	var names []string
	for _, test := range l.tests {
		names = append(names, test.Name)
	}
	cmd := n.Command(n.binary, "-test.run", "^("+strings.Join(names, "|")+")$")
	cmd.Env = append(os.Environ(), "MUTANT="+label)
	out, _ := cmd.Output() // it fails whenever a test does
	for _, found := range breach.FindAllSubmatch(out, -1) {
		failed = append(failed, string(found[1]))
	}
	return failed, string(out)
}
