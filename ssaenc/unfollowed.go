package ssaenc

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/internal/heap"
)

// This file lowers the calls of which only the effects are known.

// foreign lowers a call into a package that knows of no directive.
func (c *call) foreign(fn *ssa.Function) value {
	instance := c.Package.callee(c.Value)
	if instance == nil || c.argTypes != nil {
		return c.byEffects(c.valueEffects(fn), false)
	}
	return c.byEffects(c.foreignEffects(instance, c.CallCommon), false)
}

// evidentFunctions returns the function values with evident code that the callee is or may get from its arguments.
func (c *call) evidentFunctions() (found []function) {
	var visit func(v value)
	visit = func(v value) {
		switch v := v.(type) {
		case function:
			if v.code != nil && !slices.ContainsFunc(found, func(f function) bool { return f.serial == v.serial }) {
				found = append(found, v)
				visit(record(v.bindings))
			}
			for _, choice := range v.choices {
				visit(choice)
			}
		case record:
			for _, field := range v {
				visit(field)
			}
		case pointer:
			if len(v) == 1 && v[0].local != nil {
				visit(c.at.get(v[0].local))
			}
		}
	}
	visit(record(append(slices.Clip(c.args), c.callee)))
	return found
}

// callbacks returns the effects of the functions that the callee can call and that are not checked on their own.
func (c *call) callbacks() *Effects {
	all := new(Effects)
	callee, _ := c.callee.(function)
	for _, fn := range c.evidentFunctions() {
		if code := c.declared(fn.code); fn.serial != callee.serial && !c.escapes[code] && !c.isModel(code) {
			all.add(indirect(c.valueEffects(fn.code)))
		}
	}
	return all
}

// callbacksKeepInvariants reports whether they do what the callee's own proof takes unknown code to do.
func (c *call) callbacksKeepInvariants() bool {
	e := c.callbacks()
	return !slices.ContainsFunc(c.Package.invariants, func(inv *invariant) bool { return inv.mayBreak(e) })
}

// withCallbacks returns e with the effects of the callbacks, and reports whether those keep the type invariants.
func (c *call) withCallbacks(e *Effects) (all *Effects, keep bool) {
	if all = c.callbacks(); all.has(obliges) && c.muted == 0 && c.target.Kind != Caller {
		refuse("a function that has something to prove, passed to %s, which is not followed", c.name())
	}
	all.add(e)
	return all, c.callbacksKeepInvariants()
}

// forgetCaptured forgets the variables that the function literals in the call assign to.
func (c *call) forgetCaptured() {
	for _, fn := range c.evidentFunctions() {
		for i, captured := range fn.bindings {
			p, ok := captured.(pointer)
			if l := c.localAt(fn.code.FreeVars[i]); ok && l != nil && len(l.writers) > 0 && p[0].local != nil {
				defer func() {
					c.assignLocal(p[0].local, c.unknown("what "+c.name()+" assigns to "+p[0].local.name, p[0].local.typ))
				}()
			}
		}
	}
}

const whichUses = " (which uses "

// byEffects lowers a call as what it may do. If keeps is set, the callee keeps the type invariants.
func (c *call) byEffects(e *Effects, keeps bool) value {
	if body, ok := c.rangeBodyOf(); ok && len(c.stack) < maxDepth {
		c.drive(body, e, keeps)
		return nil
	}
	name := c.name()
	why := "the call of " + name
	if c.gaveUp != "" {
		why, c.gaveUp = why+whichUses+c.gaveUp+")", ""
	}
	e, alone := c.withCallbacks(e)
	if c.footprint != nil && (len(e.Touches) > 0 || e.has(callsUnknown|bypassesTypes)) && c.target.Kind != Caller {
		refuse("%s in a function with a footprint, since it may touch any node; give it a contract with a footprint", why)
	}
	if e.has(shares) && !keeps && c.target.Kind != Caller && slices.ContainsFunc(c.slots(), func(s *slot) bool { return s.Storage != nil && mayHold(e, s.field.typ) }) {
		refuse("%s, which may give an edge slice or map a second holder; give it a contract", why)
	}
	if len(e.Touches) > 0 || e.has(callsUnknown) {
		c.checkAllJoined(name)
	}
	c.checkPointers(e)
	c.letOthersRun()
	c.acquire(e.Locks...)
	// Unknown code keeps all invariants, and a checked callee those that it knows of.
	kept := slices.DeleteFunc(slices.Clone(c.lowering.invariants), func(inv invariantInstance) bool {
		if inv.mayBreak(e) {
			return !keeps || !alone || !e.Relies.meet(inv.key())
		}
		return !e.has(callsUnknown)
	})
	loss := c.lossOf(e, why)
	if len(kept) > 0 || e.has(callsUnknown) || slices.ContainsFunc(c.slots(), func(s *slot) bool { return s.Storage != nil && c.mayChange(e, s.Storage.Args[0]) }) && keeps {
		c.checkOwnership("call " + name + " with")
	}
	c.checkTypeInvariants(kept, " where it calls "+name)
	if keeps && (len(kept) > 0 || e.has(obliges)) {
		c.checkTypeInvariants(c.instances(e), " where it calls "+name) // it may keep one only thanks to another
	}
	c.handOver(c.args, c.types(), e, name, keeps || c.holdsLikeEdges(e))
	if c.at == nil {
		return nil
	}
	if c.unroll > 0 && e.Traits&^(rewires|shares) == callsUnknown && len(e.Writes) == 0 {
		loss = heap.Loss{} // one thing that unknown code may do is nothing
	}
	c.expose(c.callee)
	owned, before := c.at.owned, c.at.state
	c.forget(loss, why)
	if c.forgetCaptured(); owned && !e.has(bypassesTypes) && alone {
		c.assumeOwnership()
	}
	c.mayPanic(name, func() {})
	c.assumeTypeInvariants(kept)
	c.afterCall(e)
	if c.at == nil {
		return nil
	}
	result := c.invent("result", "the result of "+name, c.resultType())
	c.assumeUnseen(before, result)
	return result
}

func (c *call) slots() []*slot { return c.lowering.slots }

// afterCall notes what a callee that was not followed has left behind.
func (c *call) afterCall(e *Effects) {
	c.mayStopPanic()
	c.released(e.Locks...)
	if e.has(spawns | lends) {
		c.race(c.group(detached), e)
	}
}
