//go:build unix

package decide_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/reachvet/reachvet/analyzer"
	"github.com/reachvet/reachvet/internal/config"
	"github.com/reachvet/reachvet/internal/driver"
	"github.com/reachvet/reachvet/internal/fingerprint"
	"github.com/reachvet/reachvet/internal/trust/scratch"
	"github.com/reachvet/reachvet/internal/verdict"
	"github.com/reachvet/reachvet/internal/z3"
)

// faultyOnce is a script whose first process runs a command in place of its first check. The later ones are Z3.
const faultyOnce = `#!/bin/sh
mkdir "$0.used" 2>/dev/null || exec z3 "$@"
while read -r line; do
	case $line in
	*:version*) echo '(get-info :version)' | z3 -in ;;
	*check-sat*) %s ;;
	*reachvet-done*) echo reachvet-done ;;
	esac
done
`

const threeFunctions = `package p

//reach:requires a < b
//reach:ensures result < b
func F(a, b int) int { return a }

//reach:requires a < b
//reach:ensures result > a
func G(a, b int) int { return b }

//reach:requires a < b
//reach:ensures result != a
func H(a, b int) int { return b }
`

func TestFaultCostsOneFunction(t *testing.T) {
	goCache, err := exec.Command("go", "env", "GOCACHE").Output()
	if err != nil {
		t.Fatal(err)
	}
	t.Setenv("GOCACHE", strings.TrimSpace(string(goCache)))
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	m := scratch.New(t, "p")
	m.Write("p.go", threeFunctions)
	program, err := driver.Load(t.Context(), driver.Query{Dir: m.Dir, Stderr: t.Output()})
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ name, command, want string }{
		{"hang", "exec sleep 60", "hung: no answer within the limit"},
		{"death midway", "echo '(:rlimit 1)'; echo unsat; kill -9 $$", "died (signal: killed)"},
		{"out of memory", "exit 101", "ran out of memory"},
		{"garbage", "echo proved", "answered nonsense"},
	} {
		t.Run(c.name, func(t *testing.T) {
			settings := config.Settings{Z3: filepath.Join(t.TempDir(), "z3"), Cache: t.TempDir()}
			if err := os.WriteFile(settings.Z3, fmt.Appendf(nil, faultyOnce, c.command), 0o700); err != nil {
				t.Fatal(err)
			}
			check := func() []*verdict.Function {
				run, err := program.Check(t.Context(), analyzer.New, config.Options{Settings: settings})
				if err != nil || len(run.Packages[0].Functions) != 3 {
					t.Fatalf("got %+v, %v", run, err)
				}
				return run.Packages[0].Functions
			}
			before := fingerprint.Of(settings) // this starts the faulty process
			if c.name == "hang" {
				z3.Shared(settings.Z3, 0).Limits = z3.Limits{Wall: 3 * time.Second, CPU: time.Minute, Memory: 2048}
			}
			var lost []string
			for _, f := range check() {
				if f.Answer == verdict.Unproved && strings.Contains(f.Failure.Message, c.want) {
					lost = append(lost, f.Name)
				} else if f.Answer != verdict.Proved {
					t.Errorf("%s is %s: %s", f.Name, f.Answer, f.Failure.Message)
				}
			}
			if len(lost) != 1 {
				t.Fatalf("the fault cost %v, want one function", lost)
			}
			if fingerprint.Of(settings) == before {
				t.Error("go vet would replay the answer")
			}
			for _, f := range check() {
				if f.Answer != verdict.Proved || f.Cached == (f.Name == lost[0]) {
					t.Errorf("after the fault on %s: %+v", lost[0], f)
				}
			}
		})
	}
}
