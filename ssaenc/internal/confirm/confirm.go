// Package confirm runs a counterexample, to see whether it is real.
//
// It promises that a run which it confirms starts from a heap that meets the function's precondition and the type
// invariants, is one that Go allows, and breaks a duty of the kind that was reported, where its nodes point as was
// shown. It shares with the lowering only the SSA and the parsed directives, so that a fault in the model of Go cannot confirm itself.
package confirm

import (
	"errors"
	"fmt"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/verdict"
	"github.com/reachvet/reachvet/ssaenc/internal/interp"
	"github.com/reachvet/reachvet/ssaenc/internal/source"
)

// A Subject is a function, with what it answers for.
type Subject struct {
	Code *source.Program
	Fn   *ssa.Function
	// Keeps reports that it takes the type invariants to hold on entry, and Expects the same of a callee.
	Keeps   bool
	Expects func(callee *ssa.Function) bool
}

// The bounds on the runs that are tried for one counterexample, and on the steps of them all.
const (
	maxRuns  = 200
	maxSteps = 1 << 19
)

var errKept = errors.New("it does no such harm")

// Run returns nil if calling the function on c.Before, with c.Args, can break o. Otherwise it says what happens
// instead, in words that follow "when it is run,".
func (s Subject) Run(c *verdict.Counterexample, o *heap.Obligation) (outcome error) {
	steps, tried := maxSteps, false
	interp.Explore(maxRuns, func(choose interp.Chooser) bool {
		m := interp.New(s.Code, choose)
		m.Steps = steps
		err := s.runOnce(newScene(m, c, choose), o)
		if _, stuck := errors.AsType[*interp.StuckError](err); err == nil || !tried || stuck && errors.Is(outcome, errKept) {
			outcome, tried = err, true
		}
		steps = m.Steps
		return err != nil && steps > 0
	})
	return outcome
}

func (s Subject) runOnce(start *scene, o *heap.Obligation) error {
	m := start.Machine
	w := &watch{Subject: s, m: m, scene: start, wanted: o, calls: map[*interp.Frame]*call{}}
	var fn *interp.Func
	var args []interp.Value
	if err := interp.Try(func() { fn, args, w.ghosts = start.call(s.Fn) }); err != nil {
		return fmt.Errorf("its heap cannot be built: %w", err)
	}
	m.Observer = w
	switch _, err := m.Run(fn, args); {
	case w.broken:
		return nil
	case w.doubt != "":
		return &interp.StuckError{Why: w.doubt}
	case err != nil:
		return err
	}
	return errKept
}
