package repro

import (
	"bytes"
	"encoding/json"
	"go/format"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/reachvet/reachvet/internal/verdict"
)

func copyOf(t *testing.T, dir string) string {
	to := t.TempDir()
	if err := os.CopyFS(to, os.DirFS(dir)); err != nil {
		t.Fatal(err)
	}
	return to
}

// An outcome is how one generated test ended.
type outcome struct{ action, output string }

// goTest runs every test of the module in dir, and returns the outcomes by "package.Test".
func goTest(t *testing.T, dir string, env ...string) map[string]outcome {
	cmd := exec.CommandContext(t.Context(), "go", "test", "-json", "-count=1", "-trimpath", "./...")
	cmd.Dir, cmd.Env = dir, append(append(os.Environ(), "GOWORK=off"), env...)
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if len(out) == 0 {
		t.Fatalf("go test: %v\n%s", err, &stderr)
	}
	outcomes := map[string]outcome{}
	for line := range bytes.Lines(out) {
		var event struct{ Action, Package, Test, Output string }
		if err := json.Unmarshal(line, &event); err != nil {
			t.Fatalf("%v: %s", err, line)
		}
		if name := event.Package + "." + event.Test; event.Action == "build-output" {
			t.Error(event.Output)
		} else if event.Test != "" {
			outcomes[name] = outcome{event.Action, outcomes[name].output + event.Output}
		}
	}
	return outcomes
}

func TestFailsThenPasses(t *testing.T) {
	dir := copyOf(t, "testdata/handmade")
	w := newWorkshop(t, dir)
	examples := slices.Concat(w.nodeExamples(), w.containerExamples(), w.valueExamples())
	written, skipped, err := Write(dir, w.verdict(examples...))
	if err != nil || len(skipped) > 0 || len(written) != len(examples) {
		t.Fatalf("wrote %d of %d: %v, %v", len(written), len(examples), skipped, err)
	}
	faulty, mended := goTest(t, dir), goTest(t, dir, "MENDED=1")
	for i, c := range examples {
		source := read(t, written[i])
		if err := os.WriteFile(filepath.Join(t.ArtifactDir(), filepath.Base(written[i])), source, 0o666); err != nil {
			t.Fatal(err)
		}
		if formatted, _ := format.Source(source); !bytes.Equal(formatted, source) {
			t.Errorf("gofmt changes %s", written[i])
		}
		clause := "acyclic()"
		if c.Exit.Expr != nil {
			clause = c.Exit.Expr.Text()
		}
		name := "handmade.TestReachvet_" + tagOf(c.Func)
		if got := faulty[name]; got.action != "fail" || !strings.Contains(got.output, clause) {
			t.Errorf("%s should fail on %s: %v", name, clause, got)
		}
		if got := mended[name]; got.action != "pass" {
			t.Errorf("%s should pass once mended: %v", name, got)
		}
	}
	if got := faulty["handmade.TestReachvet_Merge"].output; !strings.Contains(got, "with x = l, y = n1") {
		t.Errorf("the message does not name the nodes: %s", got)
	}
	if source := read(t, filepath.Join(dir, "narrow"+FileSuffix)); bytes.Count(source, []byte("\nfunc ")) != 2 {
		t.Errorf("a clause on a number needs only the guarded call:\n%s", source)
	}
	if source := read(t, filepath.Join(dir, "slot_windows"+FileSuffix)); !bytes.Contains(source, []byte("&& !neverset")) {
		t.Errorf("the build constraint is lost:\n%s", source)
	}
}

func read(t *testing.T, name string) []byte {
	data, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestReplacesOnlyItsOwnFiles(t *testing.T) {
	w := newWorkshop(t, "testdata/handmade")
	pkgs := w.verdict(w.run("narrow", number(256)))
	earlier, err := Generate(w.run("narrow", number(512)), "")
	if err != nil {
		t.Fatal(err)
	}
	own := string(earlier.Source)
	for _, test := range []struct{ name, present, reason string }{
		{"its own", own, ""},
		{"checked out with CRLF", strings.ReplaceAll(own, "\n", "\r\n"), ""},
		{"edited", strings.Replace(own, "512", "0", 1), "has been edited"},
		{"given a licence", "// Copyright\n" + own, "has been edited"},
		{"the user's", "package handmade\n", "was not written by reachvet"},
		{"empty", "", "was not written by reachvet"},
	} {
		dir := t.TempDir()
		path := filepath.Join(dir, earlier.File)
		if err := os.WriteFile(path, []byte(test.present), 0o666); err != nil {
			t.Fatal(err)
		}
		written, skipped, err := Write(dir, append(pkgs, pkgs...))
		kept := string(read(t, path)) == test.present
		if err != nil || kept != (test.reason != "") || len(written)+len(skipped) != 1 || kept && !strings.Contains(skipped[0].Text, test.reason) {
			t.Errorf("%s: kept is %v; wrote %v, skipped %v, %v", test.name, kept, written, skipped, err)
		}
	}
}

func TestSaysWhyThereIsNoTest(t *testing.T) {
	w := newWorkshop(t, "testdata/handmade")
	for reason, spoil := range map[string]func(*verdict.Counterexample){
		"no real run":         func(c *verdict.Counterexample) { c.Real = false },
		"inside the body":     func(c *verdict.Counterexample) { c.Exit = nil },
		"function literal":    func(c *verdict.Counterexample) { c.Func = nil },
		"nothing points to":   func(c *verdict.Counterexample) { c.Marked = []verdict.ObjectID{9, 9} },
		"not in its heap":     func(c *verdict.Counterexample) { c.Args[1].Value = to(9) },
		"cannot name lib.key": func(c *verdict.Counterexample) { c.Before.Objects[0].Type = w.lib.Types.Scope().Lookup("key").Type() },
	} {
		w.add("n1", "int", number(1))
		c := w.run("Narrow", number(128), nil)
		spoil(c)
		written, skipped, err := Write(t.TempDir(), w.verdict(c))
		if err != nil || len(written) > 0 || len(skipped) != 1 || !strings.Contains(skipped[0].Text, reason) {
			t.Errorf("%s: wrote %v, skipped %v, %v", reason, written, skipped, err)
		}
	}
}
