package library_test

import (
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"testing"

	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/ssaenc/internal/lowertest"
)

// exits holds the functions that are modelled as ending the program, with their arguments as text and a call.
var exits = map[string]struct {
	arguments string
	call      func()
}{
	"os.Exit":     {"1", func() { os.Exit(1) }},
	"log.Fatal":   {`"x"`, func() { log.Fatal("x") }},
	"log.Fatalf":  {`"x"`, func() { log.Fatalf("x") }},
	"log.Fatalln": {`"x"`, func() { log.Fatalln("x") }},
}

const exitVariable = "REACHVET_TEST_EXIT"

// Such a function neither returns nor lets a deferred call run.
func TestExitsEndTheRun(t *testing.T) {
	if name := os.Getenv(exitVariable); name != "" {
		defer os.Exit(0)
		exits[name].call()
		return
	}
	text := "package p\nimport (\"log\"; \"os\")\n//reach:ensures false\nfunc Print() { log.Print(\"x\") }\n"
	functions := map[string]string{}
	for name, exit := range exits {
		functions[name] = fmt.Sprint("F", len(functions))
		text += fmt.Sprintf("//reach:ensures false\nfunc %s() { %s(%s) }\n", functions[name], name, exit.arguments)
	}
	p := lowertest.Build(t, text)
	returns := func(function string) bool {
		for _, in := range p.Lower(t, function, 0).Prog.Instrs {
			if in.Op == heap.Assert && in.Obligation.Exit != nil {
				return true
			}
		}
		return false
	}
	if !returns("Print") {
		t.Error("log.Print does not return")
	}
	for name, function := range functions {
		child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
		child.Env = append(os.Environ(), exitVariable+"="+name)
		if exit, ok := errors.AsType[*exec.ExitError](child.Run()); !ok || exit.ExitCode() != 1 {
			t.Errorf("the real %s does not end the program at once", name)
		}
		if returns(function) {
			t.Errorf("the model of %s returns", name)
		}
	}
}
