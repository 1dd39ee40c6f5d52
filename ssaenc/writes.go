package ssaenc

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// findEffects computes the effects of the package's functions, as the least solution.
func (p *Package) findEffects() {
	for _, fn := range p.funcs {
		p.effects[fn] = new(Effects)
		p.relyOnContract(p.effects[fn], fn)
	}
	for again := true; again; {
		again = false
		for _, fn := range p.funcs {
			var e Effects
			instructions(fn, func(instr ssa.Instruction) { p.instrEffects(&e, instr) })
			if fn.Blocks == nil {
				e.Traits |= bypassesTypes // assembly
			}
			for _, inv := range p.invariants {
				if inv.mayBreak(&e) {
					e.Relies.add(inv.key())
				}
			}
			if waits(fn) {
				e.Traits &^= lends
			}
			if fn.Parent() == nil {
				e.Traits &^= assignsCaptured
			}
			again = p.effects[fn].add(&e) || again
			if obj, ok := fn.Object().(*types.Func); ok && formats(obj) {
				again = p.formatting.add(indirect(&e)) || again
			}
		}
	}
}

// indirect returns the effects that calling a function has on the caller's caller.
func indirect(e *Effects) *Effects {
	outer := *e
	outer.Traits &^= recovers
	return &outer
}

// instrEffects adds the effects of one instruction to e.
func (p *Package) instrEffects(e *Effects, instr ssa.Instruction) {
	switch instr := instr.(type) {
	case *ssa.Alloc:
		if p.locals[instr] == nil {
			p.allocEffects(e, variableKey(elem(instr.Type())), elem(instr.Type()))
		}
	case *ssa.MakeSlice:
		p.allocEffects(e, elementKey(elem(instr.Type())), elem(instr.Type()))
	case *ssa.MakeMap:
		e.Allocs.add(mapKey(instr.Type()))
	case *ssa.Store:
		p.storeEffects(e, instr.Addr)
		e.Traits |= p.storeTraits(instr)
	case *ssa.UnOp:
		if instr.Op == token.MUL {
			p.touch(e, instr.X)
		}
	case *ssa.FieldAddr:
		p.touch(e, instr.X)
		p.relyOn(e, elem(instr.X.Type()))
	case *ssa.MapUpdate:
		p.mapEffects(e, instr.Map, insertionKey)
		e.Traits |= p.updateTraits(instr)
	case *ssa.Convert:
		if isUnsafePointer(instr.X.Type()) && is[*types.Pointer](instr.Type()) {
			e.Traits |= bypassesTypes
		}
	case *ssa.MakeClosure:
		if fn := instr.Fn.(*ssa.Function); fn.Synthetic == rangeBody || !p.escapes[p.declared(fn)] {
			e.add(indirect(p.effectsOf(fn)))
			e.Traits |= p.edgeTraits(&ssa.CallCommon{Value: instr}, p.effectsOf(fn))
		}
	case ssa.CallInstruction:
		if mk := p.markOf(instr); mk != nil {
			if len(mk.steps)+len(mk.invariants) > 0 {
				e.Traits |= obliges
			}
			return
		}
		called := p.callEffects(instr.Common())
		if e.add(indirect(called)); calleeName(instr.Common()) == "recover" {
			e.Traits |= recovers
		}
		e.Traits |= p.edgeTraits(instr.Common(), called)
		if _, started := instr.(*ssa.Go); started {
			e.Traits |= p.startTraits(instr.Common())
		}
	}
	if recv := p.receiverOut(instr); recv != nil && p.passesStorage(recv) {
		e.add(p.methodsChanging(recv.Type()))
	}
	for _, operand := range instr.Operands(nil) {
		if call, ok := instr.(ssa.CallInstruction); ok && operand == &call.Common().Value {
			continue
		}
		if fn, ok := (*operand).(*ssa.Function); ok && !p.escapes[p.declared(fn)] {
			e.add(indirect(p.valueEffects(fn)))
		}
	}
}

func isUnsafePointer(t types.Type) bool {
	b, ok := under(t).(*types.Basic)
	return ok && b.Kind() == types.UnsafePointer
}

// nested calls yield for t and each type that a t holds by value.
func nested(t types.Type, yield func(types.Type)) {
	yield(t)
	switch u := under(t).(type) {
	case *types.Struct:
		for f := range u.Fields() {
			nested(f.Type(), yield)
		}
	case *types.Array:
		nested(u.Elem(), yield)
	}
}

func (p *Package) allocEffects(e *Effects, key Key, t types.Type) {
	e.Allocs.add(key)
	nested(t, func(inner types.Type) {
		if is[*types.Array](inner) || is[*types.Struct](inner) {
			e.Allocs.add(variableKey(inner))
		}
	})
}

// valueKeys adds what writing a value of type t at key writes.
func valueKeys(keys *Keys, key Key, t types.Type) {
	keys.add(key)
	nested(t, func(inner types.Type) {
		switch under(inner).(type) {
		case *types.Array, *types.Struct:
			keys.add(variableKey(inner))
		case *types.Slice, *types.Map:
			keys.add(holderKey(inner))
		}
	})
}

// base returns the address that addr is a part of.
func base(addr ssa.Value) ssa.Value {
	switch a := addr.(type) {
	case *ssa.FieldAddr:
		return base(a.X)
	case *ssa.IndexAddr:
		if is[*types.Pointer](a.X.Type()) {
			return base(a.X)
		}
	}
	return addr
}

func (p *Package) storeEffects(e *Effects, addr ssa.Value) {
	if p.localAt(base(addr)) != nil {
		if _, captured := base(addr).(*ssa.FreeVar); captured {
			e.Traits |= assignsCaptured
		}
		return
	}
	valueKeys(p.written(e, addr), p.addressKey(addr), elem(addr.Type()))
	p.touch(e, addr)
}

// addressKey names what addr may point to.
func (p *Package) addressKey(addr ssa.Value) Key {
	switch a := p.source(addr).(type) {
	case *ssa.FieldAddr:
		return fieldKey(elem(a.X.Type()), a.Field)
	case *ssa.IndexAddr:
		return elementKey(elem(addr.Type()))
	case *ssa.Global:
		if v, ok := a.Object().(*types.Var); ok {
			return globalKey(v)
		}
	}
	return variableKey(elem(addr.Type()))
}

// written returns the list in which a write through v belongs.
func (p *Package) written(e *Effects, v ssa.Value) *Keys {
	if p.isNew(v, map[*local]bool{}) {
		return &e.Inits
	}
	return &e.Writes
}

// touch records an access through addr to the fields of a node.
func (p *Package) touch(e *Effects, addr ssa.Value) {
	if !p.isNew(addr, map[*local]bool{}) && p.localAt(base(addr)) == nil {
		p.touchAll(e, elem(addr.Type()))
	}
}

// touchAll records an access to the nodes that a value of the given type holds.
func (p *Package) touchAll(e *Effects, whole types.Type) {
	nested(whole, func(t types.Type) {
		if p.isNode(t) {
			e.Touches.add(variableKey(t))
		}
	})
}

func (p *Package) mapEffects(e *Effects, m ssa.Value, how ...func(types.Type) Key) {
	keys := p.written(e, m)
	if !is[*types.Map](m.Type()) {
		keys.add("entry ?", "removal ?", "insertion ?")
		return
	}
	valueKeys(keys, mapKey(m.Type()), elem(m.Type()))
	for _, key := range how {
		keys.add(key(m.Type()))
	}
}

// sliceEffects records a write to the elements of s, and the allocation of more if grows is set.
func (p *Package) sliceEffects(e *Effects, s ssa.Value, grows bool) {
	if !is[*types.Slice](s.Type()) {
		e.Writes.add("element ?")
		return
	}
	t := elem(s.Type())
	valueKeys(p.written(e, s), elementKey(t), t)
	if !p.isNew(s, map[*local]bool{}) {
		p.touchAll(e, t)
	}
	if grows {
		p.allocEffects(e, elementKey(t), t)
	}
}

func (p *Package) builtinEffects(name string, args []ssa.Value) *Effects {
	e := new(Effects)
	switch name {
	case "append", "copy":
		p.sliceEffects(e, args[0], name == "append")
	case "delete", "clear":
		if is[*types.Slice](args[0].Type()) {
			p.sliceEffects(e, args[0], false)
		} else {
			p.mapEffects(e, args[0], removalKey)
		}
	case "Slice", "SliceData":
		e.Traits |= bypassesTypes
	}
	return e
}

// effectsOf returns the effects of a function of this package or of one that is aware, else those of unknown code.
func (p *Package) effectsOf(fn *ssa.Function) *Effects {
	if e := p.knownEffects(fn); e != nil {
		return e
	}
	return &Effects{Traits: callsUnknown}
}

func (p *Package) knownEffects(fn *ssa.Function) *Effects {
	e := p.effects[p.declared(fn)]
	obj, _ := fn.Object().(*types.Func)
	if e == nil && obj != nil && obj.Pkg() != nil {
		if s := p.summaries[obj.Pkg().Path()]; s != nil && s.Aware {
			e = s.lookup(obj)
		}
	}
	if c := p.contractOf(fn); e != nil && c != nil && demands(c) {
		obliging := *e
		obliging.Traits |= obliges
		return &obliging
	}
	return e
}

// callEffects returns the effects of a call, from what can be seen at the call.
func (p *Package) callEffects(call *ssa.CallCommon) *Effects {
	if b, ok := call.Value.(*ssa.Builtin); ok {
		return p.builtinEffects(b.Name(), call.Args)
	}
	if p.pure(call) != nil {
		return new(Effects)
	}
	if call.IsInvoke() {
		return p.methodEffects(call)
	}
	fn := p.callee(call.Value)
	if fn == nil {
		if inner, ok := p.source(call.Value).(*ssa.Call); ok && isLibraryIterator(inner.Common()) {
			return new(Effects)
		}
		e := p.reachedWithStorage(call)
		e.Traits |= callsUnknown
		return e
	}
	if e := p.knownEffects(fn); e != nil {
		return p.instantiated(e, typeArguments(fn, nil))
	}
	return p.foreignEffects(fn, call)
}

// instantiated returns the effects of a generic function for type arguments, which may be like edge storage.
func (p *Package) instantiated(e *Effects, targs binding) *Effects {
	all := *e
	for _, arg := range targs {
		nested(arg, func(t types.Type) {
			if p.carriesEdges(t) && len(e.Writes)+len(e.Inits) > 0 {
				all.Inits = slices.Clone(all.Inits)
				all.Inits.add(holderKey(t))
			}
		})
	}
	return &all
}

// methodEffects returns the effects of a call through an interface.
func (p *Package) methodEffects(call *ssa.CallCommon) *Effects {
	e := new(Effects)
	switch m := call.Method; {
	case m.Pkg() == nil: // error.Error
		e.add(&p.formatting)
	case lockKind(funcName(m)) != notLock:
		e.Locks.add(p.lockKey(call))
	case m.Pkg().Path() == "context":
	case !m.Exported() && m.Pkg() == p.pkg:
		for _, fn := range p.methods[m.Name()] {
			e.add(p.effectsOf(fn))
		}
	default:
		e = p.reachedWithStorage(call)
		e.Traits |= callsUnknown
	}
	return e
}

// pure returns the field, type or method for which a call is declared to write nothing, or nil.
func (p *Package) pure(call *ssa.CallCommon) types.Object {
	var objects []types.Object
	if call.IsInvoke() {
		objects = append(objects, call.Method.Origin())
	} else if n := named(call.Value.Type()); n != nil {
		objects = append(objects, n.Origin().Obj())
	}
	switch v := p.source(call.Value).(type) {
	case *ssa.Field:
		objects = append(objects, under(v.X.Type()).(*types.Struct).Field(v.Field).Origin())
	case *ssa.UnOp:
		if f, ok := v.X.(*ssa.FieldAddr); ok {
			objects = append(objects, under(elem(f.X.Type())).(*types.Struct).Field(f.Field).Origin())
		}
	}
	for _, obj := range objects {
		if _, ok := p.pures[obj]; ok {
			return obj
		}
	}
	return nil
}
