package confirm

import (
	"slices"

	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/ssaenc/internal/interp"
)

// A use is a read or a write of a node, or its loan to a callee, which counts as a write.
type use struct {
	interp.Event
	node        *interp.Cell
	write, loan bool
}

// checkLoan checks that the subject has, and that no other goroutine has, the nodes that a callee's contract asks for.
func (w *watch) checkLoan(callee *call) {
	if callee.contract.Footprint == nil {
		w.checkAllJoined()
		return
	}
	for node := range callee.Footprint.Members {
		if w.wants(heap.Loan) && !w.top.Footprint.Has(node) {
			w.fail()
		}
		w.noteUse(use{node: node, write: true, loan: true})
	}
}

// noteUse checks that each earlier use of the node by another goroutine has happened before, unless both only read it.
func (w *watch) noteUse(u use) {
	if !w.wants(heap.Exclusion) {
		return
	}
	w.m.Spend(len(w.uses) / 8)
	for _, earlier := range w.uses {
		if earlier.node == u.node && (earlier.write || u.write) && !w.m.HappenedBefore(earlier.Event) {
			w.fail()
		}
	}
	if u.Event = w.m.Event(); !slices.Contains(w.uses, u) {
		w.uses = append(w.uses, u)
	}
}

// checkAllJoined checks that no other goroutine may still have nodes, where code that may touch any is to run.
func (w *watch) checkAllJoined() {
	if slices.ContainsFunc(w.uses, func(u use) bool { return u.loan && !w.m.HappenedBefore(u.Event) }) {
		w.fail()
	}
}
