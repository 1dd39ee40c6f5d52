package analyzer_test

import (
	"go/token"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/reachvet/reachvet/analyzer"
	"github.com/reachvet/reachvet/internal/config"
	"github.com/reachvet/reachvet/internal/driver"
	"github.com/reachvet/reachvet/internal/expect"
	"github.com/reachvet/reachvet/internal/verdict"
	"github.com/reachvet/reachvet/internal/z3"
)

func TestMain(m *testing.M) {
	defer z3.CloseAll()
	m.Run()
}

// A diagnostic is a failure with its position worked out.
type diagnostic struct {
	*verdict.Failure
	at token.Position
}

// check runs the analyzer, without a cache, on every package of the module in dir.
func check(t *testing.T, dir string, settings config.Settings) (found []diagnostic) {
	t.Helper()
	program, err := driver.Load(t.Context(), driver.Query{Dir: dir, Patterns: []string{"./..."}, Stderr: t.Output()})
	if err != nil {
		t.Fatal(err)
	}
	settings.Cache = "off"
	run, err := program.Check(t.Context(), analyzer.New, config.Options{Settings: settings})
	if err != nil {
		t.Fatal(err)
	}
	for _, pkg := range run.Packages {
		for _, f := range pkg.Failures {
			found = append(found, diagnostic{f, pkg.Fset.PositionFor(f.Pos, false)})
		}
	}
	return found
}

// TestCases holds each declaration to the line "expect: WORD" above it.
func TestCases(t *testing.T) {
	for _, module := range []string{"cases", "kinds"} {
		t.Run(module, func(t *testing.T) {
			dir, err := filepath.Abs(filepath.Join("..", "testdata", module))
			if err != nil {
				t.Fatal(err)
			}
			spans, err := expect.Tree(dir)
			if err != nil || !slices.ContainsFunc(spans, func(s expect.Span) bool { return s.Word != expect.Unstated }) {
				t.Fatalf("read no expectation: %v", err)
			}
			var found []expect.Diagnostic
			for _, d := range check(t, dir, config.Settings{}) {
				if strings.Contains(d.Message, "reachvet has a bug") {
					t.Errorf("%s: %s", d.at, d.Message)
				}
				found = append(found, expect.Diagnostic{File: d.at.Filename, Line: d.at.Line, Category: string(d.Answer), Message: d.Message})
			}
			for _, miss := range expect.Compare(spans, found) {
				t.Error(miss)
			}
		})
	}
}
