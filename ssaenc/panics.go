package ssaenc

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/internal/logic"
)

// mayRecover reports whether a deferred call may stop a panic.
func (p *Package) mayRecover(call *ssa.CallCommon) bool {
	e := p.callEffects(call)
	if _, builtin := call.Value.(*ssa.Builtin); builtin || p.callee(call.Value) != nil {
		return e.has(recovers)
	}
	return e.has(recovers|callsUnknown) || p.pure(call) != nil
}

// catching reports whether a panic here may be recovered.
func (l *lowering) catching() bool {
	return slices.ContainsFunc(l.stack, func(f *frame) bool { return f.catches })
}

// panicUnless goes on with the runs in which cond holds. The others panic.
func (l *lowering) panicUnless(cond term) {
	switch {
	case l.at == nil || cond.Op == logic.OpTrue:
	case l.catching():
		top := l.stack[len(l.stack)-1]
		if failed := l.at.when(logic.Not(cond)); failed != nil {
			top.panics = append(top.panics, failed)
		}
		l.at = l.at.when(cond)
	case cond.Op == logic.OpFalse:
		l.at = nil
	default:
		l.assume(cond)
	}
}

// mayPanic lets a call that is not followed panic, after it has done what partly does.
func (l *lowering) mayPanic(callee string, partly func()) {
	if l.at == nil || !l.catching() {
		return
	}
	l.only(l.unknownBool("whether "+callee+" panics"), func() {
		partly()
		l.panicUnless(logic.False)
	})
}

// postpone lowers a defer statement.
func (f *frame) postpone(d *ssa.Defer) {
	if f.cfg.inner[d.Block()] != f.cfg.top || f.fn.Synthetic == rangeBody {
		if e := f.callEffects(d.Common()); !e.harmless() || len(e.Touches) > 0 && f.footprint != nil || !f.lossOf(e, "").Empty() || f.mayRecover(d.Common()) {
			refuse("a defer statement in a loop")
		}
		return
	}
	c := f.prepare(d.Common())
	operands := record(c.args)
	if c.callee != nil {
		operands = append(operands, c.callee)
	}
	f.at.set(f.pending[d], scalar{logic.True})
	f.at.set(f.keep(d, nil), record{operands, record(c.ghosts)})
}

func (f *frame) runDeferred() {
	for _, d := range f.cfg.defers {
		if f.at == nil {
			return
		}
		f.only(termOf(f.at.get(f.pending[d])), func() {
			f.at.set(f.pending[d], scalar{logic.False})
			kept := f.at.get(f.kept[d]).(record)
			operands, n := kept[0].(record), len(d.Call.Args)
			c := &call{CallCommon: d.Common(), frame: f, args: operands[:n], ghosts: kept[1].(record), deferred: true}
			if len(operands) > n {
				c.callee = operands[n]
			}
			f.pos = d.Pos()
			c.invoke()
			f.wrote()
			f.endStatement()
		})
		if f.at != nil {
			f.at.set(f.pending[d], scalar{logic.False})
		}
	}
}

// unwind runs the deferred calls for the runs that have panicked. Those that recover then return.
func (f *frame) unwind() {
	f.at, f.panics = join(f.panics...), nil
	f.at.set(f.panicking, scalar{logic.True})
	if f.runDeferred(); f.at == nil {
		return
	}
	still := termOf(f.at.get(f.panicking))
	recovered := f.at.when(logic.Not(still))
	f.stack, f.at = f.stack[:len(f.stack)-1], f.at.when(still)
	f.panicUnless(logic.False)
	if f.stack, f.at = append(f.stack, f), recovered; f.at == nil {
		return
	}
	if f.fn.Recover != nil {
		f.block(f.fn.Recover)
	} else {
		f.finish(f.zero(f.targs.apply(f.fn.Signature.Results())).(record))
	}
}

// recover lowers a call of the built-in. Only a function that was deferred can stop a panic.
func (f *frame) recover(t types.Type) value {
	by := f.deferredBy
	if by == nil {
		if f == f.stack[0] {
			return f.unknown("recover", t)
		}
		return f.zero(t)
	}
	was := termOf(f.at.get(by.panicking))
	f.at.set(by.panicking, scalar{logic.False})
	thrown := f.invent("recovered", "", t)
	f.assume(logic.Not(isNil(thrown)))
	return thrown.or(was, f.zero(t))
}

// mayStopPanic lets a deferred call that is not followed recover.
func (c *call) mayStopPanic() {
	if c.deferred && c.at != nil && c.mayRecover(c.CallCommon) {
		was := termOf(c.at.get(c.panicking))
		c.at.set(c.panicking, scalar{logic.And(was, c.unknownBool("whether "+c.name()+" recovers"))})
	}
}
