package execute

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/ssaenc/internal/boundary"
	"github.com/reachvet/reachvet/ssaenc/internal/effects"
	"github.com/reachvet/reachvet/ssaenc/internal/memory"
	"github.com/reachvet/reachvet/ssaenc/internal/source"
)

// This file lowers the calls of which only the effects are known.

// foreign lowers a call into a package that knows of no directive.
func (c *call) foreign(fn *ssa.Function) memory.Value {
	instance := c.Program.Callee(c.Value)
	if instance == nil || c.argTypes != nil {
		return c.byEffects(c.ValueEffects(fn), false)
	}
	return c.byEffects(c.ForeignEffects(instance, c.CallCommon), false)
}

// evidentFunctions returns the function values with evident code that the callee is or may get from its arguments.
func (c *call) evidentFunctions() (found []memory.Function) {
	var visit func(v memory.Value)
	visit = func(v memory.Value) {
		switch v := v.(type) {
		case memory.Function:
			if v.Code != nil && !slices.ContainsFunc(found, func(f memory.Function) bool { return f.Serial == v.Serial }) {
				found = append(found, v)
				visit(memory.Record(v.Bindings))
			}
			for _, choice := range v.Choices {
				visit(choice)
			}
		case memory.Record:
			for _, field := range v {
				visit(field)
			}
		case memory.Pointer:
			if len(v) == 1 && v[0].Local != nil {
				visit(c.At.Get(v[0].Local))
			}
		}
	}
	visit(memory.Record(append(slices.Clip(c.args), c.callee)))
	return found
}

// callbacks returns the effects of the functions that the callee can call and that are not checked on their own.
func (c *call) callbacks() *effects.Effects {
	all := new(effects.Effects)
	callee, _ := c.callee.(memory.Function)
	for _, fn := range c.evidentFunctions() {
		if code := c.Declared(fn.Code); fn.Serial != callee.Serial && !c.Escapes[code] && !c.IsModel(code) {
			all.Add(effects.Indirect(c.ValueEffects(fn.Code)))
		}
	}
	return all
}

// callbacksKeepInvariants reports whether they do what the callee's own proof takes unknown code to do.
func (c *call) callbacksKeepInvariants() bool {
	e := c.callbacks()
	return !slices.ContainsFunc(c.Analysis.AllInvariants, func(inv *effects.Invariant) bool { return inv.MayBreak(e) })
}

// withCallbacks returns e with the effects of the callbacks, and reports whether those keep the type invariants.
func (c *call) withCallbacks(e *effects.Effects) (all *effects.Effects, keep bool) {
	if all = c.callbacks(); all.Has(effects.Obliges) && c.Muted == 0 && !c.Target.Lenient {
		source.Refuse("a function that has something to prove, passed to %s, which is not followed", c.name())
	}
	all.Add(e)
	return all, c.callbacksKeepInvariants()
}

// forgetCaptured forgets the variables that the function literals in the call assign to.
func (c *call) forgetCaptured() {
	for _, fn := range c.evidentFunctions() {
		for i, captured := range fn.Bindings {
			p, ok := captured.(memory.Pointer)
			if l := c.LocalAt(fn.Code.FreeVars[i]); ok && l != nil && len(l.Writers) > 0 && p[0].Local != nil {
				defer func() {
					c.AssignLocal(p[0].Local, c.Unknown("what "+c.name()+" assigns to "+p[0].Local.Name, p[0].Local.Typ))
				}()
			}
		}
	}
}

const whichUses = " (which uses "

// byEffects lowers a call as what it may do. If keeps is set, the callee keeps the type invariants.
func (c *call) byEffects(e *effects.Effects, keeps bool) memory.Value {
	if body, ok := c.rangeBodyOf(); ok && len(c.Stack) < maxDepth {
		c.drive(body, e, keeps)
		return nil
	}
	name := c.name()
	why := "the call of " + name
	if c.gaveUp != "" {
		why, c.gaveUp = why+whichUses+c.gaveUp+")", ""
	}
	e, alone := c.withCallbacks(e)
	if c.Footprint != nil && (len(e.Touches) > 0 || e.Has(effects.CallsUnknown|effects.BypassesTypes)) && !c.Target.Lenient {
		source.Refuse("%s in a function with a footprint, since it may touch any node; give it a contract with a footprint", why)
	}
	if e.Has(effects.Shares) && !keeps && !c.Target.Lenient && slices.ContainsFunc(c.slots(), func(s *memory.Slot) bool { return s.Storage != nil && effects.MayHold(e, s.Place.Typ) }) {
		source.Refuse("%s, which may give an edge slice or map a second holder; give it a contract", why)
	}
	if len(e.Touches) > 0 || e.Has(effects.CallsUnknown) {
		c.CheckAllJoined(name)
	}
	c.checkPointers(e)
	c.LetOthersRun()
	c.Acquire(e.Locks...)
	// Unknown code keeps all invariants, and a checked callee those that it knows of.
	kept := slices.DeleteFunc(slices.Clone(c.Lowering.Invariants), func(inv boundary.InvariantInstance) bool {
		if inv.MayBreak(e) {
			return !keeps || !alone || !e.Relies.Meet(inv.Key())
		}
		return !e.Has(effects.CallsUnknown)
	})
	loss := c.LossOf(e, why)
	if len(kept) > 0 || e.Has(effects.CallsUnknown) || slices.ContainsFunc(c.slots(), func(s *memory.Slot) bool { return s.Storage != nil && c.MayChange(e, s.Storage.Args[0]) }) && keeps {
		c.CheckOwnership("call " + name + " with")
	}
	c.CheckTypeInvariants(kept, " where it calls "+name)
	if keeps && (len(kept) > 0 || e.Has(effects.Obliges)) {
		c.CheckTypeInvariants(c.Instances(e), " where it calls "+name) // it may keep one only thanks to another
	}
	c.HandOver(c.args, c.types(), e, name, keeps || c.HoldsLikeEdges(e))
	if c.At == nil {
		return nil
	}
	if c.Unroll > 0 && e.Traits&^(effects.Rewires|effects.Shares) == effects.CallsUnknown && len(e.Writes) == 0 {
		loss = heap.Loss{} // one thing that unknown code may do is nothing
	}
	c.Expose(c.callee)
	owned, before := c.At.Owned, c.At.State
	c.Forget(loss, why)
	if c.forgetCaptured(); owned && !e.Has(effects.BypassesTypes) && alone {
		c.AssumeOwnership()
	}
	c.MayPanic(name, func() {})
	c.AssumeTypeInvariants(kept)
	c.afterCall(e)
	if c.At == nil {
		return nil
	}
	result := c.Invent("result", "the result of "+name, c.resultType())
	c.AssumeUnseen(before, result)
	return result
}

func (c *call) slots() []*memory.Slot { return c.Lowering.Slots }

// afterCall notes what a callee that was not followed has left behind.
func (c *call) afterCall(e *effects.Effects) {
	c.mayStopPanic()
	c.Released(e.Locks...)
	if e.Has(effects.Spawns | effects.Lends) {
		c.Race(c.Group(boundary.Detached), e)
	}
}
