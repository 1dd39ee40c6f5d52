package main

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/reachvet/reachvet/analyzer"
	"github.com/reachvet/reachvet/internal/command"
	"github.com/reachvet/reachvet/internal/z3"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"golangci-lint": main, "reachvet": reachvet})
}

func reachvet() {
	status := command.Main(context.Background(), os.Args[1:], analyzer.New, os.Stdout, os.Stderr)
	z3.CloseAll()
	os.Exit(status)
}

// TestPlugin runs testdata in a copy of the module that the command is tested on, configured as in
// the example for users. $GO_ONLY is a PATH with golangci-lint and Go, but no z3.
func TestPlugin(t *testing.T) {
	out, err := exec.Command("go", "env", "GOROOT", "GOCACHE").Output()
	if err != nil {
		t.Fatal(err)
	}
	goEnv := strings.Split(string(out), "\n")
	self, err := exec.LookPath("golangci-lint")
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata",
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			env.Vars = append(env.Vars,
				"HOME="+os.Getenv("HOME"), "XDG_CACHE_HOME="+filepath.Join(env.WorkDir, ".cache"),
				"GOLANGCI_LINT_CACHE="+filepath.Join(env.WorkDir, ".cache", "golangci-lint"),
				"GOCACHE="+goEnv[1], "GOPROXY=off", "GOTOOLCHAIN=local", "GOENV=off",
				"GO_ONLY="+filepath.Dir(self)+string(os.PathListSeparator)+filepath.Join(goEnv[0], "bin"),
			)
			if err := os.CopyFS(env.WorkDir, os.DirFS("../../examples/golangci")); err != nil {
				return err
			}
			return os.CopyFS(env.WorkDir, os.DirFS("../reachvet/testdata/module"))
		},
	})
}
