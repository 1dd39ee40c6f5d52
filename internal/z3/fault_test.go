package z3

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"
)

// faultVariable makes the test binary act as a Z3 with the fault of that name.
const faultVariable = "REACHVET_TEST_FAULT"

func counted(answer string) string { return "(:rlimit 1)\n" + answer + "\n(:rlimit 2)\n" }

func say(text string) func() string { return func() string { return text } }

func hang() string {
	time.Sleep(time.Minute)
	return ""
}

var faults = map[string]struct {
	check  func() string // the answer to check-sat
	reason string        // the answer to get-info :reason-unknown
	want   string
}{
	"error before unsat": {check: say("(error \"line 1: no\")\n" + counted("unsat")), want: "reported an error: line 1: no"},
	"error after unsat":  {check: say(counted("unsat") + "(error \"line 9: no\")\n"), want: "line 9: no"},
	"unsupported":        {check: say("unsupported\n" + counted("unsat")), want: "nonsense"},
	"two answers":        {check: say(counted("unsat unsat")), want: "nonsense"},
	"no answer":          {check: say(""), want: "nonsense"},
	"near miss":          {check: say(counted("unsatisfiable")), want: "nonsense"},
	"binary":             {check: say("\x00\xff(((|\n"), want: "nonsense"},
	"memory error":       {check: say("(error \"out of memory\")\n"), want: "out of memory"},
	"memory unknown":     {check: say(counted("unknown")), reason: "max. memory exceeded", want: "out of memory"},
	"interrupted":        {check: say(counted("unknown")), reason: "canceled", want: "gave up with budget left: canceled"},
	"hang":               {check: hang, want: "hung"},
	"spin": {want: "of CPU time", check: func() string {
		for began := time.Now(); time.Since(began) < time.Minute; {
			runtime.Gosched()
		}
		return ""
	}},
	"swell": {want: "limit of 50 MB", check: func() string {
		held := strings.Repeat("x", 100<<20)
		return hang() + held
	}},
	"flood": {want: "nonsense", check: func() string {
		return strings.Repeat("unsat\n", maxReply/5)
	}},
	"death after unsat": {want: "died (exit status 3), saying \"boom", check: func() string {
		fmt.Print(counted("unsat"))
		fmt.Fprintln(os.Stderr, "boom")
		os.Exit(3)
		return ""
	}},
	"closed output": {want: "closed its output", check: func() string {
		_ = os.Stdout.Close()
		return hang()
	}},
}

func TestMain(m *testing.M) {
	if len(os.Args) == 2 && os.Args[1] == "-in" {
		fault := faults[os.Getenv(faultVariable)]
		serve(os.Stdin, os.Stdout, func(request []byte) string {
			switch text := string(request); {
			case strings.Contains(text, ":version"):
				return "(:version \"0.0\")\r\nreachvet-done\r\n"
			case strings.Contains(text, ":reason-unknown"):
				return fmt.Sprintf("(:reason-unknown %q)\n%s", fault.reason, endOfReply)
			}
			return fault.check() + endOfReply
		})
		return
	}
	m.Run()
}

func faultyPool(t *testing.T, fault string) *Pool {
	t.Helper()
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	t.Setenv(faultVariable, fault)
	pool := newPool(self, 0)
	t.Cleanup(pool.close)
	if _, err := pool.Version(); err != nil {
		t.Fatal(err)
	}
	return pool
}

func TestFaultIsAnErrorThatEndsTheProcess(t *testing.T) {
	for name, fault := range faults {
		t.Run(name, func(t *testing.T) {
			pool := faultyPool(t, name)
			switch {
			case name == "hang":
				pool.Limits.Wall = 50 * time.Millisecond
			case (name == "spin" || name == "swell") && runtime.GOOS != "linux":
				t.Skip("only wall time is watched here")
			case name == "spin":
				pool.Limits.CPU = 100 * time.Millisecond
			case name == "swell":
				pool.Limits.Memory = 50
			}
			s := open(t, pool)
			child := s.child
			var kind *FaultError
			if got, err := s.Check(100); got != Unknown || !errors.As(err, &kind) || !strings.Contains(err.Error(), fault.want) {
				t.Errorf("Check = %v, %v; want an error with %q", got, err, fault.want)
			}
			s.Close()
			if child.cmd.ProcessState == nil || len(pool.running) > 0 {
				t.Error("the process was kept")
			}
		})
	}
}

func TestCancelEndsACheck(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	s, err := faultyPool(t, "hang").Open(ctx)
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	time.AfterFunc(20*time.Millisecond, cancel)
	if _, err := s.Check(100); !errors.Is(err, context.Canceled) {
		t.Errorf("Check: %v", err)
	}
}

func TestNotFound(t *testing.T) {
	dir := t.TempDir()
	notALibrary := filepath.Join(dir, "libz3.so")
	if err := os.WriteFile(notALibrary, []byte("text"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, path := range []string{filepath.Join(dir, "z3"), filepath.Join(dir, "libz3.dylib"), "libnoz3.so.4", notALibrary} {
		// More tries than there are slots show that a failure gives its slot back.
		for range cap(machineSlots().own) + 1 {
			_, err := newPool(path, 0).Open(t.Context())
			if !errors.Is(err, ErrNotFound) || !strings.Contains(err.Error(), filepath.Base(path)) {
				t.Errorf("%s: %v", path, err)
			}
		}
	}
}
