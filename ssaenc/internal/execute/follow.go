package execute

import (
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/ssaenc/internal/boundary"
	"github.com/reachvet/reachvet/ssaenc/internal/effects"
	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
	"github.com/reachvet/reachvet/ssaenc/internal/memory"
	"github.com/reachvet/reachvet/ssaenc/internal/source"
)

// This file lowers a call by entering the body of the callee.

// follow lowers a call of a function without a contract.
func (c *call) follow(fn memory.Function) memory.Value {
	e := c.KnownEffects(fn.Code)
	if e == nil && !isWrapper(fn.Code) {
		return c.foreign(fn.Code)
	}
	if e == nil {
		e = &effects.Effects{Traits: effects.CallsUnknown}
	}
	e = c.Instantiated(e, fn.Targs)
	keeps := !isWrapper(fn.Code) && (c.KeepsInvariants(fn.Code) || fn.Code == c.Target.Fn && c.Target.Keeps) && !c.makesObjectsUnaware(e, fn.Targs)
	recursions := 0
	for _, f := range c.Stack {
		if f.fn == fn.Code {
			recursions++
		}
	}
	if fn.Code.Blocks == nil || len(c.Stack) >= maxDepth || !c.worthFollowing(e) || !c.canAfford(fn.Code, e) || recursions > 0 && c.Unroll == 0 {
		if e.Has(effects.Obliges) && !keeps && recursions == 0 && fn.Code.Blocks != nil && c.Muted == 0 && !c.Target.Lenient {
			source.Refuse("calls nested more than %d deep, or of more than %d heap operations, that have something to prove", maxDepth, maxFollowed)
		}
		if e.Has(effects.Obliges) && recursions == 1 && !c.isProvedAlone(fn.Code) && c.Muted == 0 && !c.Target.Lenient {
			c.checkDeeper(fn, e)
		}
		if recursions > 0 && c.Unroll == 0 && c.Signature().Results().Len() > 0 && c.Binders == 0 {
			c.Emit(&heap.Instr{Op: heap.Cut, Reason: heap.Recursion, Text: c.name()})
		}
		before := c.At.State
		result := c.byEffects(e, keeps)
		if recursions > 0 {
			c.recursive = append(c.recursive, fn.Code)
			c.assumeHypothesis(fn, before, result)
		}
		return result
	}
	if recursions > c.Unroll || c.Unroll == 1 && len(c.Stack) > 1 && len(e.Writes) > 0 {
		c.At = nil
		return nil
	}
	// What was proved of the callee on its own is not proved again.
	var kept []boundary.InvariantInstance
	if keeps && c.Target.Keeps && c.Analysis.MayBreakInvariants(fn.Code) && !c.passesEdges(e) && c.callbacksKeepInvariants() {
		kept = c.Instances(e)
		c.CheckOwnership("call " + c.name() + " with")
		c.CheckTypeInvariants(kept, " where it calls "+c.name())
	}
	var result memory.Value
	start := c.checkpoint()
	problem := c.try(func() { result = c.enter(fn) })
	if problem != nil {
		if c.rewind(start); e.Has(effects.Obliges) && c.Muted == 0 && !c.Target.Lenient || isWrapper(fn.Code) || fn.Code.Parent() != nil {
			panic(problem)
		}
		c.gaveUp = problem.What
		if _, inner, nested := strings.Cut(problem.What, whichUses); nested {
			c.gaveUp = inner[:strings.LastIndex(inner, ")")] // the first cause, not the calls on the way to it
		}
		return c.byEffects(e, keeps)
	}
	if c.Unroll == 0 && c.Muted == 0 && len(kept) > 0 {
		c.AssumeOwnership()
		c.AssumeTypeInvariants(kept)
	}
	if slices.Contains(c.recursive, fn.Code) && c.mayBeSearch(e) {
		c.guessContract(fn, e, start.at, result)
	}
	return result
}

// makesObjectsUnaware reports whether a generic callee may allocate what a type invariant is about as a
// value of a type parameter, of which its own proof knows nothing.
func (c *call) makesObjectsUnaware(e *effects.Effects, targs gotype.Binding) bool {
	var made effects.Effects
	for _, arg := range targs {
		if !gotype.IsTypeParam(arg) {
			c.AllocEffects(&made, effects.VariableKey(arg), arg)
		}
	}
	return slices.ContainsFunc(c.Analysis.AllInvariants, func(inv *effects.Invariant) bool { return inv.MayBreak(&made) && inv.MayBreak(e) })
}

// isProvedAlone reports whether all that the recursive function fn has to prove is proved with fn as the target.
func (c *call) isProvedAlone(fn *ssa.Function) bool {
	return fn == c.Target.Fn || fn.Parent() == nil && c.HasSteps(fn) || c.KeepsInvariants(fn) && c.MayBreakInvariants(fn)
}

// checkDeeper checks what a recursive callee has to prove, for any arguments and after any of its effects.
func (c *call) checkDeeper(fn memory.Function, e *effects.Effects) {
	c.Aside(func() { c.anyDeeper(fn, e).enter(fn) })
}

// anyDeeper goes on to any state that the effects of fn allow, and returns a call of it with any arguments.
func (c *call) anyDeeper(fn memory.Function, e *effects.Effects) *call {
	why := "the recursive call of " + c.name()
	deeper := *c
	for i := range c.types() {
		c.Expose(c.args[i])
	}
	c.Expose(fn)
	c.Forget(c.LossOf(e, why), why)
	c.forgetCaptured()
	deeper.args = nil
	for _, t := range c.types() {
		deeper.args = append(deeper.args, c.Unknown("an argument of "+why, t))
	}
	return &deeper
}

// passesEdges reports whether an argument may be storage that a callee with these effects takes to be its own.
func (c *call) passesEdges(e *effects.Effects) bool {
	for i, t := range c.types() {
		if slices.ContainsFunc(c.StorageIn(c.args[i], t), func(s term) bool { return c.MayChange(e, s.Sort) && (!c.IsPrivate(s) || c.IsBorrowed(s)) }) {
			return true
		}
	}
	return false
}

// worthFollowing reports whether the body of a callee with these effects may tell more than they do.
func (c *call) worthFollowing(e *effects.Effects) bool {
	size := len(c.Prog.Instrs)
	if c.Target.Lenient {
		size *= maxFollowed / maxForCaller
	}
	if e.Traits&^effects.Rewires != 0 || len(e.Locks) > 0 || !c.LossOf(e, "").Empty() || len(e.Touches)+len(e.Writes) > 0 && (c.Footprint != nil || c.Known.Lends) {
		return size < maxFollowed
	}
	telling := c.Unroll > 0 || slices.ContainsFunc(gotype.Parts(c.Signature().Results()), func(t types.Type) bool {
		return gotype.BasicInfo(t)&(types.IsString|types.IsFloat|types.IsComplex) == 0
	})
	return telling && size < maxOptional
}

// enter lowers the body of the callee in place.
func (c *call) enter(fn memory.Function) memory.Value {
	f := c.newFrame(fn, c.args)
	if c.deferred {
		f.deferredBy = c.frame
	} else if isWrapper(c.fn) {
		f.deferredBy = c.deferredBy
	}
	results := c.NewVariable("results", nil)
	var returns []*memory.Point
	f.finish = func(values memory.Record) {
		c.At.Set(results, values)
		returns = append(returns, c.At)
	}
	f.run()
	if c.At = memory.Join(returns...); c.At == nil {
		return nil
	}
	values := c.At.Get(results).(memory.Record)
	delete(c.At.Vars, results)
	return c.result(values)
}
