package indirection

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/reachvet/reachvet/internal/trust/scratch"
	"github.com/reachvet/reachvet/internal/verdict"
)

// buildFlags let the go command compile a package quickly, and only once for all runs of the test.
var buildFlags = []string{"-trimpath", "-gcflags=" + modulePath + "/...=-N -l -dwarf=false"}

// A batch is programs in one module. No program imports a package of another.
type batch struct {
	t      *testing.T
	module *scratch.Module
}

func newBatch(t *testing.T, programs []program) *batch {
	b := &batch{t, scratch.New(t, modulePath)}
	for name, text := range moduleFiles(t, programs...) {
		b.module.Write(name, text)
	}
	return b
}

// moduleFiles returns the files of the programs and of the libraries.
func moduleFiles(t *testing.T, programs ...program) map[string]string {
	all := map[string]string{}
	for name, text := range libraries {
		all[name+"/"+name+".go"] = text
	}
	for _, p := range programs {
		files, err := p.files()
		if err != nil {
			t.Fatal(err)
		}
		maps.Copy(all, files)
	}
	return all
}

// confirm compiles and runs the programs. Each must break its contract, unless it is a twin.
func (b *batch) confirm(programs []program) {
	var imports, calls strings.Builder
	for i, p := range programs {
		fmt.Fprintf(&imports, "import p%d %q\n", i, modulePath+"/"+p.name())
		fmt.Fprintf(&calls, "fmt.Println(p%d.Broken())\n", i)
	}
	b.module.Write("witness/main.go", fmt.Sprintf("package main\n\nimport \"fmt\"\n%s\nfunc main() {\n%s}\n", &imports, &calls))
	output := b.module.Run(nil, "go", slices.Concat([]string{"run", "-tags=" + witnessTag}, buildFlags, []string{"./witness"})...)
	answers := strings.Fields(string(output))
	for i, p := range programs {
		if answers[i] != fmt.Sprint(!p.twin) {
			b.t.Fatalf("that a run of %s breaks its contract is %s:\n%s", p.name(), answers[i], listing(b.t, p))
		}
	}
}

// A driver is a command line that takes package patterns, and prints findings as go vet -json does.
type driver struct {
	name string
	args []string
	// found is the exit status that says there are findings.
	found int
}

// newDrivers builds reachvet. The answers that it caches go by what the solvers were asked, so the
// drivers share only those for which they agree on the question.
func newDrivers(t *testing.T) (command, vet driver) {
	dir := t.TempDir()
	tool, cache := filepath.Join(dir, "reachvet.exe"), "-cache="+filepath.Join(dir, "cache")
	if output, err := exec.CommandContext(t.Context(), "go", "build", "-buildvcs=false", "-o", tool, "../../../cmd/reachvet").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return driver{"the command", []string{tool, "-json", "-test=false", cache}, 1},
		driver{"go vet", slices.Concat([]string{"go", "vet"}, buildFlags, []string{"-vettool=" + tool, "-json", cache}), 0}
}

type finding struct {
	Category      verdict.Answer
	Posn, Message string
}

// An outcome is what a driver said of the packages of one program, or why it said nothing.
type outcome struct {
	findings []finding
	err      error
}

// check returns the outcomes by the names of the programs. If the driver fails on them together it
// gets them in halves, so that a program costs only its own answer.
func (b *batch) check(d driver, programs []program) map[string]outcome {
	outcomes, err := b.run(d, programs)
	switch {
	case err == nil:
	case len(programs) == 1:
		outcomes = map[string]outcome{programs[0].name(): {err: err}}
	default:
		outcomes = b.check(d, programs[:len(programs)/2])
		maps.Copy(outcomes, b.check(d, programs[len(programs)/2:]))
	}
	return outcomes
}

// deadline is the time that a driver gets for some programs. Only that for a single one can fail the test.
func deadline(programs int) time.Duration {
	return *scratch.Patience * time.Duration(30+programs/5)
}

func (b *batch) run(d driver, programs []program) (map[string]outcome, error) {
	outcomes := map[string]outcome{}
	if len(programs) == 0 {
		return outcomes, nil
	}
	ctx, cancel := context.WithTimeout(b.t.Context(), deadline(len(programs)))
	defer cancel()
	cmd := exec.CommandContext(ctx, d.args[0], d.args[1:]...)
	for _, p := range programs {
		cmd.Args = append(cmd.Args, "./"+p.name()+"/...")
	}
	var stderr bytes.Buffer
	cmd.Dir, cmd.Stderr, cmd.WaitDelay = b.module.Dir, &stderr, time.Second
	output, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); err != nil && (!ok || exit.ExitCode() != d.found) {
		return nil, fmt.Errorf("%w\n%.2000s", errors.Join(err, ctx.Err()), &stderr)
	}
	for decoder := json.NewDecoder(bytes.NewReader(output)); decoder.More(); {
		var packages map[string]struct{ Reachvet []finding }
		if err := decoder.Decode(&packages); err != nil {
			return nil, err
		}
		for path, pkg := range packages {
			name, _, _ := strings.Cut(strings.TrimPrefix(path, modulePath+"/"), "/")
			if libraries[name] != "" {
				b.t.Errorf("%s objects to the library %s: %v", d.name, name, pkg.Reachvet)
			}
			outcomes[name] = outcome{findings: append(outcomes[name].findings, pkg.Reachvet...)}
		}
	}
	return outcomes, nil
}
