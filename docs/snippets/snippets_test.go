package snippets

import (
	"bytes"
	"encoding/json"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

var (
	goBlock    = regexp.MustCompile("(?ms)^```go\r?\n(.*?)^```")
	expectLine = regexp.MustCompile(`(?m)^expect: (\w+)`)
	lineOfPosn = regexp.MustCompile(`:(\d+):\d+$`)
)

// A snippet is a Go block. Its name, such as tutorial-12, gives its page and first line.
type snippet struct{ name, source string }

// A report is what reachvet -json -v prints for one package.
type report struct {
	Findings  []struct{ Category, Posn, Message string } `json:"reachvet"`
	Functions []struct{ Name, Posn, Answer string }
}

// An expectation is the answer that the function on some lines must get.
type expectation struct {
	name, answer string
	first, last  int
}

func TestSnippets(t *testing.T) {
	snippets := extract(t)
	reports := check(t, snippets)
	for _, s := range snippets {
		t.Run(s.name, func(t *testing.T) { s.compare(t, reports["snippets/"+s.name]) })
	}
}

func extract(t *testing.T) (snippets []snippet) {
	t.Helper()
	// Glob fails only on a malformed pattern.
	top, _ := filepath.Glob("../../*.md")
	docs, _ := filepath.Glob("../*.md")
	for _, page := range append(top, docs...) {
		text, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		for _, at := range goBlock.FindAllSubmatchIndex(text, -1) {
			line := 1 + bytes.Count(text[:at[2]], []byte("\n"))
			name := fmt.Sprintf("%s-%d", strings.TrimSuffix(filepath.Base(page), ".md"), line)
			snippets = append(snippets, snippet{name, string(text[at[2]:at[3]])})
		}
	}
	if len(snippets) == 0 {
		t.Fatal("found no Go blocks")
	}
	return snippets
}

// check runs reachvet on a module of the snippets, and returns its reports by import path.
func check(t *testing.T, snippets []snippet) (reports map[string]report) {
	t.Helper()
	reachvet := filepath.Join(t.TempDir(), "reachvet.exe")
	if out, err := exec.Command("go", "build", "-o", reachvet, "../../cmd/reachvet").CombinedOutput(); err != nil {
		t.Fatalf("go build: %v\n%s", err, out)
	}
	module := t.TempDir()
	write(t, filepath.Join(module, "go.mod"), "module snippets\n\ngo 1.26\n")
	for _, s := range snippets {
		write(t, filepath.Join(module, s.name, "snippet.go"), s.source)
	}
	cmd := exec.Command(reachvet, "-json", "-v", "-cache", "off", "./...")
	cmd.Dir = module
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	// Status 1 means findings, which some snippets are there to draw.
	if err != nil && cmd.ProcessState.ExitCode() != 1 {
		t.Fatalf("reachvet: %v\n%s", err, &stderr)
	}
	if err := json.Unmarshal(out, &reports); err != nil {
		t.Fatalf("reachvet printed %q: %v", out, err)
	}
	return reports
}

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

func (s snippet) expectations(t *testing.T) (all []expectation) {
	t.Helper()
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, s.name, s.source, parser.ParseComments)
	if err != nil {
		t.Fatal(err)
	}
	for _, decl := range file.Decls {
		f, ok := decl.(*ast.FuncDecl)
		if !ok {
			continue
		}
		if m := expectLine.FindStringSubmatch(f.Doc.Text()); m != nil {
			all = append(all, expectation{f.Name.Name, m[1], fset.Position(f.Doc.Pos()).Line, fset.Position(f.End()).Line})
		}
	}
	return all
}

func (s snippet) compare(t *testing.T, rep report) {
	t.Helper()
	if len(rep.Functions) == 0 && strings.Contains(s.source, "//reach:") && strings.Contains(s.source, "\nfunc ") {
		t.Error("no function was checked")
	}
	expectations := s.expectations(t)
	expectedAt := func(posn string) expectation {
		if m := lineOfPosn.FindStringSubmatch(posn); m != nil {
			line, _ := strconv.Atoi(m[1])
			for _, e := range expectations {
				if e.first <= line && line <= e.last {
					return e
				}
			}
		}
		return expectation{answer: "proved"}
	}
	checked := map[expectation]bool{}
	for _, f := range rep.Functions {
		want := expectedAt(f.Posn)
		checked[want] = true
		if f.Answer != want.answer {
			t.Errorf("%s is %s, want %s", f.Name, f.Answer, want.answer)
		}
	}
	for _, f := range rep.Findings {
		if f.Category != expectedAt(f.Posn).answer {
			t.Errorf("%s: %s: %s", filepath.Base(f.Posn), f.Category, f.Message)
		}
	}
	for _, e := range expectations {
		if !checked[e] {
			t.Errorf("%s was not checked, want %s", e.name, e.answer)
		}
	}
}
