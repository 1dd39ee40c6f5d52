package ssaenc

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
	"github.com/reachvet/reachvet/internal/verdict"
)

// Limits on following callees. Past them a call is known by its effects alone.
const (
	maxDepth = 24
	// maxOptional is the size of a program from which callees that change nothing are passed over.
	maxOptional  = 2000
	maxFollowed  = 20000
	maxForCaller = 200
)

// A call is one whose operands have been evaluated.
type call struct {
	*ssa.CallCommon
	*frame
	callee value // nil for a built-in
	args   []value
	ghosts []value
	// argTypes, if not nil, are the types of args, which are then not those of Args.
	argTypes []types.Type
	deferred bool
}

func (f *frame) prepare(common *ssa.CallCommon) *call {
	c := &call{CallCommon: common, frame: f, args: f.getAll(common.Args), ghosts: f.ghosts[common.Pos()]}
	if _, builtin := common.Value.(*ssa.Builtin); !builtin {
		c.callee = f.get(common.Value)
	}
	return c
}

func (c *call) types() []types.Type {
	if c.argTypes != nil {
		return c.argTypes
	}
	return c.typesOf(c.Args)
}

// resultType returns the type of the call as an expression.
func (c *call) resultType() types.Type {
	results := c.Signature().Results()
	if results.Len() == 1 {
		return c.targs.apply(results.At(0).Type())
	}
	return c.targs.apply(tuple(parts(results)))
}

func (c *call) result(results record) value {
	if len(results) == 1 {
		return results[0]
	}
	return results
}

// name returns the callee as a message names it.
func (c *call) name() string {
	if c.IsInvoke() {
		return short(c.Value.Type()) + "." + c.Method.Name()
	}
	if fn, ok := c.callee.(function); ok && fn.code != nil {
		if obj := fn.code.Object(); obj != nil && obj.Pkg() != nil && obj.Pkg() != c.pkg {
			return obj.Pkg().Name() + "." + displayName(fn.code)
		}
		return displayName(fn.code)
	}
	if load, ok := c.Value.(*ssa.UnOp); ok {
		switch from := load.X.(type) {
		case *ssa.FieldAddr:
			return under(elem(from.X.Type())).(*types.Struct).Field(from.Field).Name()
		case *ssa.Alloc:
			return from.Comment
		case *ssa.FreeVar, *ssa.Global:
			return from.Name()
		}
	}
	return "a func value"
}

// invoke lowers the call. The result is nil if no run returns from it.
func (c *call) invoke() value {
	if b, ok := c.Value.(*ssa.Builtin); ok {
		return c.builtin(b.Name())
	}
	// The receiver of a type parameter's method may be any value, and a zero one is no nil interface.
	if !c.IsInvoke() || is[*types.Interface](c.typeOf(c.Value)) {
		c.panicUnless(logic.Not(isNil(c.callee)))
	}
	if c.IsInvoke() && c.at != nil {
		if resolved := c.resolve(); resolved != nil {
			c = resolved
		} else if _, isFunc := c.callee.(function); isFunc {
			return c.dynamic()
		}
	}
	if c.at == nil {
		return nil
	}
	fn, _ := c.callee.(function)
	if body, ok := c.rangeBodyOf(); ok && !c.isModel(c.fn) {
		defer c.offerInvariants(body)()
	}
	switch {
	case fn.choices != nil:
		return c.either(fn)
	case fn.code == nil:
		return c.dynamic()
	case c.isModel(c.declared(fn.code)) && !token.IsExported(outermost(c.declared(fn.code)).Name()):
		return c.intrinsic(c.declared(fn.code).Name())
	case c.isModel(c.declared(fn.code)):
		fn.code, fn.targs = c.declared(fn.code), typeArguments(fn.code, fn.targs)
		return c.enter(fn)
	}
	if obj, ok := fn.code.Object().(*types.Func); ok && !isWrapper(fn.code) {
		if result, modelled := c.library(funcName(obj)); modelled {
			return result
		}
		if fn.targs == nil || len(fn.code.TypeArgs()) > 0 || c.argTypes == nil {
			fn.targs = typeArguments(fn.code, fn.targs)
		}
		if fn.code = c.declared(fn.code); c.hasContract(fn.code) {
			return c.byContract(fn)
		}
	}
	return c.follow(fn)
}

// isWrapper reports whether fn is one that go/ssa made to bind or adapt a method's receiver.
func isWrapper(fn *ssa.Function) bool {
	return fn.Synthetic != "" && fn.Blocks != nil && (fn.Origin() == nil || fn.Origin() == fn) && len(fn.TypeArgs()) == 0 || len(fn.FreeVars) > 0
}

// resolve returns the call of the method itself, where the receiver's type is evident, or else nil.
func (c *call) resolve() *call {
	recv, t := c.callee, c.typeOf(c.Value)
	if boxed, ok := recv.(iface); ok {
		recv, t = boxed.dynamic, boxed.typ
	}
	if t == nil || isTypeParam(t) {
		return nil
	}
	obj, path, _ := types.LookupFieldOrMethod(t, false, c.Method.Pkg(), c.Method.Name())
	method, _ := obj.(*types.Func)
	if method == nil || len(path) > 1 || !c.awareOf(method.Pkg()) {
		return nil
	}
	code := c.Package.prog.FuncValue(method.Origin())
	if code == nil {
		return nil
	}
	owner := t
	if ptr, ok := types.Unalias(t).(*types.Pointer); ok {
		if owner = ptr.Elem(); !is[*types.Pointer](method.Signature().Recv().Type()) {
			recv, t = c.load(recv, owner), owner
		}
	}
	resolved := *c
	resolved.callee = function{id: logic.Elem(c.opaqueSort(funcType), 1), code: code, targs: bind(method.Origin().Signature().RecvTypeParams(), parts(owner))}
	resolved.args, resolved.argTypes = append([]value{recv}, c.args...), append([]types.Type{t}, c.types()...)
	return &resolved
}

// dynamic lowers a call of code that is not evident.
func (c *call) dynamic() value {
	if c.IsInvoke() && lockKind(funcName(c.Method)) != notLock {
		result, _ := c.library(funcName(c.Method))
		return result
	}
	if pure := c.pure(c.CallCommon); pure != nil {
		c.restsOn(verdict.Assumption{Kind: verdict.PureCall, Place: verdict.Place{Pos: c.pures[pure], Text: pure.Name()}})
		return c.byEffects(new(Effects), false)
	}
	if fn := c.demanding(); fn != "" && c.muted == 0 && c.target.Kind != Caller {
		refuse("a call of %s that may be of %s, whose precondition cannot be checked here", c.name(), fn)
	}
	e := c.callEffects(c.CallCommon)
	if c.Package.callee(c.Value) == nil || c.IsInvoke() {
		return c.byEffects(e, true)
	}
	unknown := Effects{Traits: callsUnknown}
	unknown.add(e)
	return c.byEffects(&unknown, false)
}

// demanding returns the name of a function with a precondition that a dynamic call may be of, or "".
func (c *call) demanding() (name string) {
	for obj, contract := range c.contracts {
		if !demands(contract) || name != "" && name < obj.Name() {
			continue
		}
		fn, sig := c.Package.prog.FuncValue(obj), obj.Signature()
		plain := types.NewSignatureType(nil, nil, nil, sig.Params(), sig.Results(), sig.Variadic())
		switch {
		case c.IsInvoke():
			if sig.Recv() != nil && obj.Name() == c.Method.Name() && mayCoincide(plain, c.Signature()) {
				name = obj.Name()
			}
		case c.escapes[fn] && (mayCoincide(plain, c.Signature()) || sig.Recv() != nil && c.Signature().Params().Len() == sig.Params().Len()+1):
			name = obj.Name()
		}
	}
	return name
}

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

// byEffects lowers a call as what it may do. If keeps is set, the callee keeps the type invariants.
func (c *call) byEffects(e *Effects, keeps bool) value {
	if body, ok := c.rangeBodyOf(); ok && len(c.stack) < maxDepth {
		c.drive(body, e, keeps)
		return nil
	}
	name := c.name()
	why := "the call of " + name
	if c.gaveUp != "" {
		why, c.gaveUp = why+" (which uses "+c.gaveUp+")", ""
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
