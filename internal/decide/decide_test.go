package decide_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/reachvet/reachvet/analyzer"
	"github.com/reachvet/reachvet/internal/config"
	"github.com/reachvet/reachvet/internal/decide"
	"github.com/reachvet/reachvet/internal/driver"
	"github.com/reachvet/reachvet/internal/trust/scratch"
	"github.com/reachvet/reachvet/internal/verdict"
	"github.com/reachvet/reachvet/internal/z3"
	"github.com/reachvet/reachvet/ssaenc"
)

func TestMain(m *testing.M) {
	defer z3.CloseAll()
	m.Run()
}

func TestPanicIsDiagnostic(t *testing.T) {
	var broken decide.Decider // it has no package to lower
	f, _, err := broken.Decide(t.Context(), &ssaenc.Target{Kind: ssaenc.Caller})
	if err != nil || f.Answer != verdict.Unsupported || !strings.Contains(f.Failure.Message, "reachvet has a bug") {
		t.Errorf("got %+v, %v", f, err)
	}
}

// answerForF checks the source, and returns the answer for its function F.
func answerForF(t *testing.T, m *scratch.Module, source, cache string) *verdict.Function {
	t.Helper()
	m.Write("p.go", source)
	program, err := driver.Load(t.Context(), driver.Query{Dir: m.Dir, Stderr: t.Output()})
	if err != nil {
		t.Fatal(err)
	}
	run, err := program.Check(t.Context(), analyzer.New, config.Options{Settings: config.Settings{Cache: cache, Run: "^F$"}})
	if err != nil || len(run.Packages) != 1 || len(run.Packages[0].Functions) != 1 {
		t.Fatalf("got %+v, %v", run, err)
	}
	return run.Packages[0].Functions[0]
}

const proved = `package p

//reach:define apart(a, b *Node) = !path(b, a)

//reach:edges next
type Node struct{ next, other *Node }

const limit = 1

//reach:ensures result == a
func same(a *Node) *Node { return a }

func link(a, b *Node) { a.next = b }

//reach:requires a != nil && apart(a, b) && a.other == b && n > 0
//reach:preserves acyclic()
//reach:ensures a.next == b
func F(a, b *Node, n int) {
	if n >= limit {
		link(same(a), b)
	}
}
`

// TestCacheSeesEveryChange breaks a proof from each place that it rests on, with that proof in the cache.
func TestCacheSeesEveryChange(t *testing.T) {
	m, cache := scratch.New(t, "p"), t.TempDir()
	if f := answerForF(t, m, proved, cache); f.Answer != verdict.Proved || f.Cached {
		t.Fatalf("at first: %+v", f)
	}
	if f := answerForF(t, m, "// Moved down.\n"+proved, cache); f.Answer != verdict.Proved || !f.Cached {
		t.Errorf("after a change to a comment: %+v", f)
	}
	for before, after := range map[string]string{
		"!path(b, a)":  "!path(a, b)",
		"edges next":   "edges next other\n//reach:invariant forall x *Node :: x.next == nil",
		"limit = 1":    "limit = 2",
		"result == a":  "true",
		"a.next = b }": "a.other = b }",
		"n > 0":        "n >= 0",
		"same(a), b":   "same(b), a",
	} {
		if f := answerForF(t, m, strings.Replace(proved, before, after, 1), cache); f.Answer != verdict.Refuted {
			t.Errorf("with %q for %q: %+v", after, before, f)
		}
	}
}

func TestSizeLimitIsNamed(t *testing.T) {
	var source strings.Builder
	source.WriteString("package p\n\nvar n int\n\n//reach:ensures n == 1\nfunc F() {\n")
	for i := range 60000 {
		fmt.Fprintf(&source, "\tn = %d\n", i)
	}
	f := answerForF(t, scratch.New(t, "p"), source.String()+"}\n", "off")
	if f.Answer != verdict.Unsupported || !strings.Contains(f.Failure.Message, "50000 heap operations") {
		t.Errorf("got %s, %+v", f.Answer, f.Failure)
	}
}
