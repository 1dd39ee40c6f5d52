package analyzer_test

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/reachvet/reachvet/analyzer"
	"github.com/reachvet/reachvet/internal/config"
	"github.com/reachvet/reachvet/internal/driver"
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

// TestCases holds each declaration to the line "expect: WORD" above it. One without that
// line must draw no diagnostic. Each takes in the lines since the one before it.
func TestCases(t *testing.T) {
	for _, module := range []string{"cases", "kinds"} {
		t.Run(module, func(t *testing.T) {
			dir, err := filepath.Abs(filepath.Join("..", "testdata", module))
			if err != nil {
				t.Fatal(err)
			}
			found, expectations := check(t, dir, config.Settings{}), 0
			err = fs.WalkDir(os.DirFS(dir), ".", func(name string, _ fs.DirEntry, err error) error {
				if filepath.Ext(name) == ".go" {
					expectations += compare(t, filepath.Join(dir, name), found)
				}
				return err
			})
			if err != nil || expectations == 0 {
				t.Errorf("read %d expectations: %v", expectations, err)
			}
		})
	}
}

var (
	expectation = regexp.MustCompile(`(?m)^// expect: (\w+)`)
	crash       = regexp.MustCompile(`reachvet has a bug`)
)

// compare checks the declarations of one file, and returns how many state what they expect.
func compare(t *testing.T, name string, found []diagnostic) (expectations int) {
	source, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	fset, lines := token.NewFileSet(), strings.Split(string(source), "\n")
	file, err := parser.ParseFile(fset, name, source, parser.SkipObjectResolution)
	if err != nil {
		t.Fatal(err)
	}
	line := func(pos token.Pos) int { return fset.PositionFor(pos, false).Line }
	last := 0
	for _, decl := range file.Decls {
		first, expected := last+1, "proved"
		last = line(decl.End())
		if match := expectation.FindStringSubmatch(strings.Join(lines[min(first-1, last):last], "\n")); match != nil {
			expected = match[1]
			expectations++
		}
		here := slices.DeleteFunc(slices.Clone(found), func(d diagnostic) bool {
			return d.at.Filename != name || d.at.Line < first || d.at.Line > last
		})
		if meets(expected, here) {
			continue
		}
		t.Errorf("%s:%d: want %s, got %d diagnostics", name, line(decl.Pos()), expected, len(here))
		for _, d := range here {
			t.Logf("%s: %s: %s", d.at, d.Answer, d.Message)
		}
	}
	return expectations
}

func meets(expected string, found []diagnostic) bool {
	if expected == "proved" {
		return len(found) == 0
	}
	return slices.ContainsFunc(found, func(d diagnostic) bool {
		return !crash.MatchString(d.Message) && (string(d.Answer) == expected || expected == "rejected" && d.Answer != verdict.Invalid)
	})
}
