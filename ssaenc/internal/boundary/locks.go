package boundary

import (
	"maps"
	"slices"

	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
	"github.com/reachvet/reachvet/ssaenc/internal/effects"
	"github.com/reachvet/reachvet/ssaenc/internal/memory"
)

// The type invariants hold when a lock is released. A function that takes a lock that it has released
// before knows only them, since other goroutines have run in between. Locks are told apart by the
// field or variable that they are, not by the object that has it.

func (l *Monitor) Released(keys ...effects.Key) {
	for _, key := range keys {
		if l.releases[key] == nil {
			if l.releases == nil {
				l.releases = map[effects.Key]*memory.Variable{}
			}
			l.releases[key] = l.NewFlag("released")
		}
		if l.At != nil {
			l.At.Set(l.releases[key], memory.Scalar{Term: logic.True})
		}
	}
}

// Acquire lets other goroutines run if one of the locks has been released. They cannot touch a footprint.
func (l *Monitor) Acquire(keys ...effects.Key) {
	if l.At == nil || l.Unroll > 0 || l.Target.Lenient {
		return
	}
	again := logic.False
	for _, key := range slices.Sorted(maps.Keys(l.releases)) {
		if slices.ContainsFunc(keys, key.Matches) {
			again = logic.Or(again, memory.TermOf(l.At.Get(l.releases[key])))
		}
	}
	l.Only(again, func() {
		if len(l.Invariants) > 0 {
			l.CheckOwnership("take a lock again with")
			l.CheckTypeInvariants(l.Invariants, " while it holds no lock")
		}
		loss := l.LossOf(&effects.Effects{Traits: effects.CallsUnknown}, "")
		if l.Footprint != nil {
			loss = l.withoutNodes(loss)
		}
		l.Emit(&heap.Instr{Op: heap.Cut, Reason: heap.Interference, Text: "the lock is taken again"})
		l.Forget(loss, "")
		l.AssumeOwnership()
		l.AssumeTypeInvariants(l.Invariants)
	})
}

// withoutNodes returns a loss in which nodes and their edges are kept, and no nodes are added.
func (l *Monitor) withoutNodes(loss heap.Loss) heap.Loss {
	for _, p := range l.Places {
		if l.IsNodeRoot(p.Root) || p.Root.Sort != nil && len(l.StorageSlots(p.Root.Sort)) > 0 {
			delete(loss.Cells, p.Cell)
			delete(loss.Grown, p.Root.Sort)
		}
	}
	return loss
}
