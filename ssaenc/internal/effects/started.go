package effects

import (
	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/ssaenc/internal/source"
)

func waits(fn *ssa.Function) (found bool) {
	source.Instructions(fn, func(instr ssa.Instruction) {
		call, ok := instr.(ssa.CallInstruction)
		found = found || ok && source.CalleeName(call.Common()) == "sync.WaitGroup.Wait"
	})
	return found
}

// HandsOver reports whether a goroutine writes nodes only by way of callees with footprints, of which it has one.
func (p *Analysis) HandsOver(start *ssa.CallCommon) bool {
	hasFootprint := func(call *ssa.CallCommon) bool {
		fn := p.Callee(call.Value)
		return fn != nil && !call.IsInvoke() && p.ContractOf(fn) != nil && p.ContractOf(fn).Footprint != nil
	}
	fn := p.Callee(start.Value)
	if fn == nil || start.IsInvoke() || fn.Parent() == nil || hasFootprint(start) {
		return hasFootprint(start)
	}
	some, only := false, true
	source.Instructions(fn, func(instr ssa.Instruction) {
		switch instr := instr.(type) {
		case *ssa.Store:
			only = only && p.LocalAt(source.Base(instr.Addr)) != nil
		case *ssa.MapUpdate, *ssa.Go, *ssa.MakeClosure:
			only = false
		case ssa.CallInstruction:
			name := source.CalleeName(instr.Common())
			some = some || hasFootprint(instr.Common())
			only = only && (hasFootprint(instr.Common()) || p.MarkOf(instr) != nil || name == "sync.WaitGroup.Done" || name == "ssa:deferstack" || name == "len" || name == "close")
		}
	})
	return some && only
}

func (p *Analysis) startTraits(start *ssa.CallCommon) Traits {
	switch e := p.CallEffects(start); {
	case p.HandsOver(start):
		return Lends
	case len(e.Writes) == 0 && !e.Has(CallsUnknown|BypassesTypes|Spawns|Lends):
		return 0
	}
	return Spawns
}

type LockOp int

func LockKind(name string) LockOp {
	switch name {
	case "sync.Mutex.Lock", "sync.Mutex.TryLock", "sync.RWMutex.Lock", "sync.RWMutex.RLock", "sync.RWMutex.TryLock", "sync.RWMutex.TryRLock", "sync.Locker.Lock":
		return Locking
	case "sync.Mutex.Unlock", "sync.RWMutex.Unlock", "sync.RWMutex.RUnlock", "sync.Locker.Unlock":
		return Unlocking
	case "sync.Cond.Wait":
		return relocking
	}
	return NotLock
}

const anyLock Key = "?"

func (p *Analysis) LockKey(call *ssa.CallCommon) Key {
	if !call.IsInvoke() && len(call.Args) > 0 && LockKind(source.CalleeName(call)) != relocking {
		switch p.Source(call.Args[0]).(type) {
		case *ssa.FieldAddr, *ssa.Global:
			return p.addressKey(call.Args[0])
		}
	}
	return anyLock
}

const (
	NotLock LockOp = iota
	Locking
	Unlocking
	relocking
)
