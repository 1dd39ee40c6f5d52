package ssaenc

import (
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/internal/heap"
)

// This file lowers a call by entering the body of the callee.

// follow lowers a call of a function without a contract.
func (c *call) follow(fn function) value {
	e := c.knownEffects(fn.code)
	if e == nil && !isWrapper(fn.code) {
		return c.foreign(fn.code)
	}
	if e == nil {
		e = &Effects{Traits: callsUnknown}
	}
	e = c.instantiated(e, fn.targs)
	keeps := !isWrapper(fn.code) && (c.keepsInvariants(fn.code) || fn.code == c.target.fn && c.target.keeps) && !c.makesObjectsUnaware(e, fn.targs)
	recursions := 0
	for _, f := range c.stack {
		if f.fn == fn.code {
			recursions++
		}
	}
	if fn.code.Blocks == nil || len(c.stack) >= maxDepth || !c.worthFollowing(e) || !c.canAfford(fn.code, e) || recursions > 0 && c.unroll == 0 {
		if e.has(obliges) && !keeps && recursions == 0 && fn.code.Blocks != nil && c.muted == 0 && c.target.Kind != Caller {
			refuse("calls nested more than %d deep, or of more than %d heap operations, that have something to prove", maxDepth, maxFollowed)
		}
		if e.has(obliges) && recursions == 1 && !c.isProvedAlone(fn.code) && c.muted == 0 && c.target.Kind != Caller {
			c.checkDeeper(fn, e)
		}
		if recursions > 0 && c.unroll == 0 && c.Signature().Results().Len() > 0 && c.binders == 0 {
			c.emit(&heap.Instr{Op: heap.Cut, Reason: heap.Recursion, Text: c.name()})
		}
		before := c.at.state
		result := c.byEffects(e, keeps)
		if recursions > 0 {
			c.recursive = append(c.recursive, fn.code)
			c.assumeHypothesis(fn, before, result)
		}
		return result
	}
	if recursions > c.unroll || c.unroll == 1 && len(c.stack) > 1 && len(e.Writes) > 0 {
		c.at = nil
		return nil
	}
	// What was proved of the callee on its own is not proved again.
	var kept []invariantInstance
	if keeps && c.target.keeps && c.Package.mayBreakInvariants(fn.code) && !c.passesEdges(e) && c.callbacksKeepInvariants() {
		kept = c.instances(e)
		c.checkOwnership("call " + c.name() + " with")
		c.checkTypeInvariants(kept, " where it calls "+c.name())
	}
	var result value
	start := c.checkpoint()
	problem := c.try(func() { result = c.enter(fn) })
	if problem != nil {
		if c.rewind(start); e.has(obliges) && c.muted == 0 && c.target.Kind != Caller || isWrapper(fn.code) || fn.code.Parent() != nil {
			panic(problem)
		}
		c.gaveUp = problem.What
		if _, inner, nested := strings.Cut(problem.What, whichUses); nested {
			c.gaveUp = inner[:strings.LastIndex(inner, ")")] // the first cause, not the calls on the way to it
		}
		return c.byEffects(e, keeps)
	}
	if c.unroll == 0 && c.muted == 0 && len(kept) > 0 {
		c.assumeOwnership()
		c.assumeTypeInvariants(kept)
	}
	if slices.Contains(c.recursive, fn.code) && c.mayBeSearch(e) {
		c.guessContract(fn, e, start.at, result)
	}
	return result
}

// makesObjectsUnaware reports whether a generic callee may allocate what a type invariant is about as a
// value of a type parameter, of which its own proof knows nothing.
func (c *call) makesObjectsUnaware(e *Effects, targs binding) bool {
	var made Effects
	for _, arg := range targs {
		if !isTypeParam(arg) {
			c.allocEffects(&made, variableKey(arg), arg)
		}
	}
	return slices.ContainsFunc(c.Package.invariants, func(inv *invariant) bool { return inv.mayBreak(&made) && inv.mayBreak(e) })
}

// isProvedAlone reports whether all that the recursive function fn has to prove is proved with fn as the target.
func (c *call) isProvedAlone(fn *ssa.Function) bool {
	return fn == c.target.fn || fn.Parent() == nil && c.hasSteps(fn) || c.keepsInvariants(fn) && c.mayBreakInvariants(fn)
}

// checkDeeper checks what a recursive callee has to prove, for any arguments and after any of its effects.
func (c *call) checkDeeper(fn function, e *Effects) {
	c.aside(func() { c.anyDeeper(fn, e).enter(fn) })
}

// anyDeeper goes on to any state that the effects of fn allow, and returns a call of it with any arguments.
func (c *call) anyDeeper(fn function, e *Effects) *call {
	why := "the recursive call of " + c.name()
	deeper := *c
	for i := range c.types() {
		c.expose(c.args[i])
	}
	c.expose(fn)
	c.forget(c.lossOf(e, why), why)
	c.forgetCaptured()
	deeper.args = nil
	for _, t := range c.types() {
		deeper.args = append(deeper.args, c.unknown("an argument of "+why, t))
	}
	return &deeper
}

// passesEdges reports whether an argument may be storage that a callee with these effects takes to be its own.
func (c *call) passesEdges(e *Effects) bool {
	for i, t := range c.types() {
		if slices.ContainsFunc(c.storageIn(c.args[i], t), func(s term) bool { return c.mayChange(e, s.Sort) && (!c.isPrivate(s) || c.isBorrowed(s)) }) {
			return true
		}
	}
	return false
}

// worthFollowing reports whether the body of a callee with these effects may tell more than they do.
func (c *call) worthFollowing(e *Effects) bool {
	size := len(c.prog.Instrs)
	if c.target.Kind == Caller {
		size *= maxFollowed / maxForCaller
	}
	if e.Traits&^rewires != 0 || len(e.Locks) > 0 || !c.lossOf(e, "").Empty() || len(e.Touches)+len(e.Writes) > 0 && (c.footprint != nil || c.known.lends) {
		return size < maxFollowed
	}
	telling := c.unroll > 0 || slices.ContainsFunc(parts(c.Signature().Results()), func(t types.Type) bool {
		return basicInfo(t)&(types.IsString|types.IsFloat|types.IsComplex) == 0
	})
	return telling && size < maxOptional
}

// enter lowers the body of the callee in place.
func (c *call) enter(fn function) value {
	f := c.newFrame(fn, c.args)
	if c.deferred {
		f.deferredBy = c.frame
	} else if isWrapper(c.fn) {
		f.deferredBy = c.deferredBy
	}
	results := c.newVariable("results", nil)
	var returns []*point
	f.finish = func(values record) {
		c.at.set(results, values)
		returns = append(returns, c.at)
	}
	f.run()
	if c.at = join(returns...); c.at == nil {
		return nil
	}
	values := c.at.get(results).(record)
	delete(c.at.vars, results)
	return c.result(values)
}
