package main_test

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestAsNewUser installs reachvet in both ways, and runs testdata/script on the installed binaries.
func TestAsNewUser(t *testing.T) {
	url := publish(t)
	t.Run("clone", func(t *testing.T) {
		params := scriptParams(t, installFromClone(t, url))
		params.Dir = "testdata/script"
		testscript.Run(t, params)
	})
	t.Run("url", func(t *testing.T) {
		bin := installFromURL(t, url)
		if got := run(t, bin, nil, filepath.Join(bin, "reachvet"), "-version"); !strings.HasPrefix(got, "reachvet v0.1.0 ") {
			t.Errorf("-version printed %q", got)
		}
		params := scriptParams(t, bin)
		for _, name := range []string{"first", "vet", "reports", "audit", "suggest"} {
			params.Files = append(params.Files, "testdata/script/"+name+".txtar")
		}
		testscript.Run(t, params)
	})
}

// scriptParams starts each script in a copy of testdata/module, with an empty cache of answers.
// $REACHVET and $Z3 are the paths of those commands, and $GO_ONLY is a PATH with Go alone.
func scriptParams(t *testing.T, bin string) testscript.Params {
	t.Helper()
	z3, err := exec.LookPath("z3")
	if err != nil {
		t.Fatalf("these tests need the z3 command, which ./run test installs: %v", err)
	}
	reachvet, err := exec.LookPath(filepath.Join(bin, "reachvet"))
	if err != nil {
		t.Fatal(err)
	}
	goEnv := strings.Split(run(t, "", nil, "go", "env", "GOROOT", "GOCACHE", "GOMODCACHE", "CGO_ENABLED"), "\n")
	return testscript.Params{
		RequireExplicitExec: true,
		Cmds:                map[string]func(*testscript.TestScript, bool, []string){"status": status, "await": await, "gone": gone},
		Condition: func(name string) (bool, error) {
			if name != "cgo" {
				return false, errors.New("unknown condition")
			}
			return goEnv[3] == "1", nil
		},
		Setup: func(env *testscript.Env) error {
			env.Vars = append(env.Vars,
				"PATH="+bin+string(os.PathListSeparator)+env.Getenv("PATH"),
				"HOME="+os.Getenv("HOME"), "XDG_CACHE_HOME="+filepath.Join(env.WorkDir, ".cache"),
				"GOCACHE="+goEnv[1], "GOMODCACHE="+goEnv[2], "GOPROXY=off", "GOTOOLCHAIN=local", "GOENV=off",
				"REACHVET="+reachvet, "Z3="+z3, "GO_ONLY="+filepath.Join(goEnv[0], "bin"),
			)
			return os.CopyFS(env.WorkDir, os.DirFS("testdata/module"))
		},
	}
}

// status N COMMAND... runs a command that must exit with status N.
func status(ts *testscript.TestScript, _ bool, args []string) {
	got := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		got, err = exit.ExitCode(), nil
	}
	ts.Check(err)
	if strconv.Itoa(got) != args[0] {
		ts.Fatalf("exit status %d, want %s", got, args[0])
	}
}

// await FILE waits until the file has something in it.
func await(ts *testscript.TestScript, _ bool, args []string) {
	eventually(ts, args[0]+" is written", func() bool {
		info, err := os.Stat(ts.MkAbs(args[0]))
		return err == nil && info.Size() > 0
	})
}

// gone FILE waits until the processes whose ids are in the file have ended.
func gone(ts *testscript.TestScript, _ bool, args []string) {
	for id := range strings.FieldsSeq(ts.ReadFile(args[0])) {
		pid, err := strconv.Atoi(id)
		ts.Check(err)
		eventually(ts, "process "+id+" ends", func() bool {
			if runtime.GOOS == "linux" { // in a container, nobody may reap an orphan
				stat, err := os.ReadFile("/proc/" + id + "/stat")
				return err != nil || strings.Contains(string(stat), ") Z ")
			}
			process, err := os.FindProcess(pid)
			return err != nil || process.Signal(syscall.Signal(0)) != nil
		})
	}
}

func eventually(ts *testscript.TestScript, what string, holds func() bool) {
	for deadline := time.Now().Add(2 * time.Minute); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			ts.Fatalf("gave up waiting until %s", what)
		}
	}
}
