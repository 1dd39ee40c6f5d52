package ssaenc

import (
	"maps"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
)

// The type invariants hold when a lock is released. A function that takes a lock that it has released
// before knows only them, since other goroutines have run in between. Locks are told apart by the
// field or variable that they are, not by the object that has it.

type lockOp int

const (
	notLock lockOp = iota
	locking
	unlocking
	relocking
)

func lockKind(name string) lockOp {
	switch name {
	case "sync.Mutex.Lock", "sync.Mutex.TryLock", "sync.RWMutex.Lock", "sync.RWMutex.RLock", "sync.RWMutex.TryLock", "sync.RWMutex.TryRLock", "sync.Locker.Lock":
		return locking
	case "sync.Mutex.Unlock", "sync.RWMutex.Unlock", "sync.RWMutex.RUnlock", "sync.Locker.Unlock":
		return unlocking
	case "sync.Cond.Wait":
		return relocking
	}
	return notLock
}

const anyLock Key = "?"

func (p *Package) lockKey(call *ssa.CallCommon) Key {
	if !call.IsInvoke() && len(call.Args) > 0 && lockKind(calleeName(call)) != relocking {
		switch p.source(call.Args[0]).(type) {
		case *ssa.FieldAddr, *ssa.Global:
			return p.addressKey(call.Args[0])
		}
	}
	return anyLock
}

func (c *call) lock(op lockOp) value {
	key := c.lockKey(c.CallCommon)
	if op != locking {
		if len(c.lowering.invariants) > 0 {
			c.checkOwnership("release a lock with")
			c.checkTypeInvariants(c.lowering.invariants, " where it releases a lock")
		}
		c.released(key)
	}
	if op != unlocking {
		c.acquire(key)
	}
	if c.Signature().Results().Len() > 0 {
		return c.unknown("whether a lock is free", c.resultType())
	}
	return nil
}

func (l *lowering) released(keys ...Key) {
	for _, key := range keys {
		if l.releases[key] == nil {
			if l.releases == nil {
				l.releases = map[Key]*variable{}
			}
			l.releases[key] = l.newFlag("released")
		}
		if l.at != nil {
			l.at.set(l.releases[key], scalar{logic.True})
		}
	}
}

// acquire lets other goroutines run if one of the locks has been released. They cannot touch a footprint.
func (l *lowering) acquire(keys ...Key) {
	if l.at == nil || l.unroll > 0 || l.target.Kind == Caller {
		return
	}
	again := logic.False
	for _, key := range slices.Sorted(maps.Keys(l.releases)) {
		if slices.ContainsFunc(keys, key.matches) {
			again = logic.Or(again, termOf(l.at.get(l.releases[key])))
		}
	}
	l.only(again, func() {
		if len(l.invariants) > 0 {
			l.checkOwnership("take a lock again with")
			l.checkTypeInvariants(l.invariants, " while it holds no lock")
		}
		loss := l.lossOf(&Effects{Traits: callsUnknown}, "")
		if l.footprint != nil {
			loss = l.withoutNodes(loss)
		}
		l.emit(&heap.Instr{Op: heap.Cut, Reason: heap.Interference, Text: "the lock is taken again"})
		l.forget(loss, "")
		l.assumeOwnership()
		l.assumeTypeInvariants(l.invariants)
	})
}

// withoutNodes returns a loss in which nodes and their edges are kept, and no nodes are added.
func (l *lowering) withoutNodes(loss heap.Loss) heap.Loss {
	for _, p := range l.places {
		if l.isNodeRoot(p.root) || p.root.sort != nil && len(l.storageSlots(p.root.sort)) > 0 {
			delete(loss.Cells, p.cell)
			delete(loss.Grown, p.root.sort)
		}
	}
	return loss
}
