package execute_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/reachvet/reachvet/ssaenc/internal/execute"
	"github.com/reachvet/reachvet/ssaenc/internal/lowertest"
	"github.com/reachvet/reachvet/ssaenc/internal/source"
)

// chain returns functions f0 to fn, each with the given body, in which NEXT calls the one after it.
func chain(n int, body string) string {
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, "func f%d(p *int) { %s }\n", i, strings.ReplaceAll(body, "NEXT", fmt.Sprintf("f%d(p)", i+1)))
	}
	fmt.Fprintf(&text, "func f%d(p *int) {\n//reach:assert *p > 0\n*p++ }\n", n)
	return text.String()
}

func TestWhatCannotBeLoweredIsRefusedWithItsReason(t *testing.T) {
	for _, c := range []struct{ name, functions, reason string }{
		{"deep calls", chain(100, "NEXT"), "limit"},
		{"calls that double", chain(20, "NEXT; NEXT"), "limit"},
		{"30,000 branches", "func f0(p *int) {\n" + strings.Repeat("if *p > 1 { *p-- }\n", 30_000) + "}", "limit"},
		{"a jump into a loop", "func f0(p *int) { if *p > 0 { goto b }; a: *p++; b: *p--; if *p > 1 { goto a } }", "loop"},
		{"a defer in a loop", "func f0(p *int) { for range 3 { defer func() { *p++ }() } }", "defer"},
		{"keys that may be NaN", "func f0(p *int) { m := map[float64]int{1: 1}; *p = m[2] }", "floating-point"},
	} {
		p := lowertest.Build(t, "package p\n//reach:ensures *p > 0\n"+c.functions)
		_, err := execute.Attempt(p.Analysis, p.Subject(t, "f0"), 0, lowertest.NoGuesses{}, (*execute.Lowering).Function)
		if refusal, ok := errors.AsType[*source.UnsupportedError](err); !ok || !strings.Contains(refusal.What, c.reason) || !refusal.Pos.IsValid() {
			t.Errorf("%s: the error is %v, want a refusal that has a place and says %q", c.name, err, c.reason)
		}
	}
}
