package effects

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
	"github.com/reachvet/reachvet/ssaenc/internal/source"
)

// FindEffects computes the effects of the package's functions, as the least solution.
func (p *Analysis) FindEffects() {
	for _, fn := range p.Funcs {
		p.Of[fn] = new(Effects)
		p.relyOnContract(p.Of[fn], fn)
	}
	for again := true; again; {
		again = false
		for _, fn := range p.Funcs {
			var e Effects
			source.Instructions(fn, func(instr ssa.Instruction) { p.InstrEffects(&e, instr) })
			if fn.Blocks == nil {
				e.Traits |= BypassesTypes // assembly
			}
			for _, inv := range p.AllInvariants {
				if inv.MayBreak(&e) {
					e.Relies.Add(inv.Key())
				}
			}
			if waits(fn) {
				e.Traits &^= Lends
			}
			if fn.Parent() == nil {
				e.Traits &^= assignsCaptured
			}
			again = p.Of[fn].Add(&e) || again
			if obj, ok := fn.Object().(*types.Func); ok && formats(obj) {
				again = p.formatting.Add(Indirect(&e)) || again
			}
		}
	}
}

// Indirect returns the effects that calling a function has on the caller's caller.
func Indirect(e *Effects) *Effects {
	outer := *e
	outer.Traits &^= recovers
	return &outer
}

// InstrEffects adds the effects of one instruction to e.
func (p *Analysis) InstrEffects(e *Effects, instr ssa.Instruction) {
	switch instr := instr.(type) {
	case *ssa.Alloc:
		if p.Locals[instr] == nil {
			p.AllocEffects(e, VariableKey(gotype.Elem(instr.Type())), gotype.Elem(instr.Type()))
		}
	case *ssa.MakeSlice:
		p.AllocEffects(e, ElementKey(gotype.Elem(instr.Type())), gotype.Elem(instr.Type()))
	case *ssa.MakeMap:
		e.Allocs.Add(MapKey(instr.Type()))
	case *ssa.Store:
		p.storeEffects(e, instr.Addr)
		e.Traits |= p.storeTraits(instr)
	case *ssa.UnOp:
		if instr.Op == token.MUL {
			p.touch(e, instr.X)
		}
	case *ssa.FieldAddr:
		p.touch(e, instr.X)
		p.relyOn(e, gotype.Elem(instr.X.Type()))
	case *ssa.MapUpdate:
		p.mapEffects(e, instr.Map, InsertionKey)
		e.Traits |= p.updateTraits(instr)
	case *ssa.Convert:
		if gotype.IsUnsafePointer(instr.X.Type()) && gotype.Is[*types.Pointer](instr.Type()) {
			e.Traits |= BypassesTypes
		}
	case *ssa.MakeClosure:
		if fn := instr.Fn.(*ssa.Function); fn.Synthetic == source.RangeBody || !p.Escapes[p.Declared(fn)] {
			e.Add(Indirect(p.EffectsOf(fn)))
			e.Traits |= p.edgeTraits(&ssa.CallCommon{Value: instr}, p.EffectsOf(fn))
		}
	case ssa.CallInstruction:
		if mk := p.MarkOf(instr); mk != nil {
			if len(mk.Steps)+len(mk.Invariants) > 0 {
				e.Traits |= Obliges
			}
			return
		}
		called := p.CallEffects(instr.Common())
		if e.Add(Indirect(called)); source.CalleeName(instr.Common()) == "recover" {
			e.Traits |= recovers
		}
		e.Traits |= p.edgeTraits(instr.Common(), called)
		if _, started := instr.(*ssa.Go); started {
			e.Traits |= p.startTraits(instr.Common())
		}
	}
	if recv := p.ReceiverOut(instr); recv != nil && p.passesStorage(recv) {
		e.Add(p.MethodsChanging(recv.Type()))
	}
	for _, operand := range instr.Operands(nil) {
		if call, ok := instr.(ssa.CallInstruction); ok && operand == &call.Common().Value {
			continue
		}
		if fn, ok := (*operand).(*ssa.Function); ok && !p.Escapes[p.Declared(fn)] {
			e.Add(Indirect(p.ValueEffects(fn)))
		}
	}
}

func (p *Analysis) AllocEffects(e *Effects, key Key, t types.Type) {
	e.Allocs.Add(key)
	gotype.Nested(t, func(inner types.Type) {
		if gotype.Is[*types.Array](inner) || gotype.Is[*types.Struct](inner) {
			e.Allocs.Add(VariableKey(inner))
		}
	})
}

// ValueKeys adds what writing a value of type t at key writes.
func ValueKeys(keys *Keys, key Key, t types.Type) {
	keys.Add(key)
	gotype.Nested(t, func(inner types.Type) {
		switch gotype.Under(inner).(type) {
		case *types.Array, *types.Struct:
			keys.Add(VariableKey(inner))
		case *types.Slice, *types.Map:
			keys.Add(HolderKey(inner))
		}
	})
}

func (p *Analysis) storeEffects(e *Effects, addr ssa.Value) {
	if p.LocalAt(source.Base(addr)) != nil {
		if _, captured := source.Base(addr).(*ssa.FreeVar); captured {
			e.Traits |= assignsCaptured
		}
		return
	}
	ValueKeys(p.written(e, addr), p.addressKey(addr), gotype.Elem(addr.Type()))
	p.touch(e, addr)
}

// addressKey names what addr may point to.
func (p *Analysis) addressKey(addr ssa.Value) Key {
	switch a := p.Source(addr).(type) {
	case *ssa.FieldAddr:
		return FieldKey(gotype.Elem(a.X.Type()), a.Field)
	case *ssa.IndexAddr:
		return ElementKey(gotype.Elem(addr.Type()))
	case *ssa.Global:
		if v, ok := a.Object().(*types.Var); ok {
			return GlobalKey(v)
		}
	}
	return VariableKey(gotype.Elem(addr.Type()))
}

// written returns the list in which a write through v belongs.
func (p *Analysis) written(e *Effects, v ssa.Value) *Keys {
	if p.isNew(v, map[*source.Local]bool{}) {
		return &e.Inits
	}
	return &e.Writes
}

// touch records an access through addr to the fields of a node.
func (p *Analysis) touch(e *Effects, addr ssa.Value) {
	if !p.isNew(addr, map[*source.Local]bool{}) && p.LocalAt(source.Base(addr)) == nil {
		p.touchAll(e, gotype.Elem(addr.Type()))
	}
}

// touchAll records an access to the nodes that a value of the given type holds.
func (p *Analysis) touchAll(e *Effects, whole types.Type) {
	gotype.Nested(whole, func(t types.Type) {
		if p.IsNode(t) {
			e.Touches.Add(VariableKey(t))
		}
	})
}

func (p *Analysis) mapEffects(e *Effects, m ssa.Value, how ...func(types.Type) Key) {
	keys := p.written(e, m)
	if !gotype.Is[*types.Map](m.Type()) {
		keys.Add("entry ?", "removal ?", "insertion ?")
		return
	}
	ValueKeys(keys, MapKey(m.Type()), gotype.Elem(m.Type()))
	for _, key := range how {
		keys.Add(key(m.Type()))
	}
}

// sliceEffects records a write to the elements of s, and the allocation of more if grows is set.
func (p *Analysis) sliceEffects(e *Effects, s ssa.Value, grows bool) {
	if !gotype.Is[*types.Slice](s.Type()) {
		e.Writes.Add("element ?")
		return
	}
	t := gotype.Elem(s.Type())
	ValueKeys(p.written(e, s), ElementKey(t), t)
	if !p.isNew(s, map[*source.Local]bool{}) {
		p.touchAll(e, t)
	}
	if grows {
		p.AllocEffects(e, ElementKey(t), t)
	}
}

func (p *Analysis) builtinEffects(name string, args []ssa.Value) *Effects {
	e := new(Effects)
	switch name {
	case "append", "copy":
		p.sliceEffects(e, args[0], name == "append")
	case "delete", "clear":
		if gotype.Is[*types.Slice](args[0].Type()) {
			p.sliceEffects(e, args[0], false)
		} else {
			p.mapEffects(e, args[0], RemovalKey)
		}
	case "Slice", "SliceData":
		e.Traits |= BypassesTypes
	}
	return e
}

// EffectsOf returns the effects of a function of this package or of one that is aware, else those of unknown code.
func (p *Analysis) EffectsOf(fn *ssa.Function) *Effects {
	if e := p.KnownEffects(fn); e != nil {
		return e
	}
	return &Effects{Traits: CallsUnknown}
}

func (p *Analysis) KnownEffects(fn *ssa.Function) *Effects {
	e := p.Of[p.Declared(fn)]
	obj, _ := fn.Object().(*types.Func)
	if e == nil && obj != nil && obj.Pkg() != nil {
		if s := p.summaries[obj.Pkg().Path()]; s != nil && s.Aware {
			e = s.lookup(obj)
		}
	}
	if c := p.ContractOf(fn); e != nil && c != nil && source.Demands(c) {
		obliging := *e
		obliging.Traits |= Obliges
		return &obliging
	}
	return e
}

// CallEffects returns the effects of a call, from what can be seen at the call.
func (p *Analysis) CallEffects(call *ssa.CallCommon) *Effects {
	if b, ok := call.Value.(*ssa.Builtin); ok {
		return p.builtinEffects(b.Name(), call.Args)
	}
	if p.Pure(call) != nil {
		return new(Effects)
	}
	if call.IsInvoke() {
		return p.methodEffects(call)
	}
	fn := p.Callee(call.Value)
	if fn == nil {
		if inner, ok := p.Source(call.Value).(*ssa.Call); ok && isLibraryIterator(inner.Common()) {
			return new(Effects)
		}
		e := p.reachedWithStorage(call)
		e.Traits |= CallsUnknown
		return e
	}
	if e := p.KnownEffects(fn); e != nil {
		return p.Instantiated(e, source.TypeArguments(fn, nil))
	}
	return p.ForeignEffects(fn, call)
}

// Instantiated returns the effects of a generic function for type arguments, which may be like edge storage.
func (p *Analysis) Instantiated(e *Effects, targs gotype.Binding) *Effects {
	all := *e
	for _, arg := range targs {
		gotype.Nested(arg, func(t types.Type) {
			if p.carriesEdges(t) && len(e.Writes)+len(e.Inits) > 0 {
				all.Inits = slices.Clone(all.Inits)
				all.Inits.Add(HolderKey(t))
			}
		})
	}
	return &all
}

// methodEffects returns the effects of a call through an interface.
func (p *Analysis) methodEffects(call *ssa.CallCommon) *Effects {
	e := new(Effects)
	switch m := call.Method; {
	case m.Pkg() == nil: // error.Error
		e.Add(&p.formatting)
	case LockKind(gotype.FuncName(m)) != NotLock:
		e.Locks.Add(p.LockKey(call))
	case m.Pkg().Path() == "context":
	case !m.Exported() && m.Pkg() == p.Pkg:
		for _, fn := range p.Methods[m.Name()] {
			e.Add(p.EffectsOf(fn))
		}
	default:
		e = p.reachedWithStorage(call)
		e.Traits |= CallsUnknown
	}
	return e
}

// Pure returns the field, type or method for which a call is declared to write nothing, or nil.
func (p *Analysis) Pure(call *ssa.CallCommon) types.Object {
	var objects []types.Object
	if call.IsInvoke() {
		objects = append(objects, call.Method.Origin())
	} else if n := gotype.Named(call.Value.Type()); n != nil {
		objects = append(objects, n.Origin().Obj())
	}
	switch v := p.Source(call.Value).(type) {
	case *ssa.Field:
		objects = append(objects, gotype.Under(v.X.Type()).(*types.Struct).Field(v.Field).Origin())
	case *ssa.UnOp:
		if f, ok := v.X.(*ssa.FieldAddr); ok {
			objects = append(objects, gotype.Under(gotype.Elem(f.X.Type())).(*types.Struct).Field(f.Field).Origin())
		}
	}
	for _, obj := range objects {
		if _, ok := p.Pures[obj]; ok {
			return obj
		}
	}
	return nil
}

// MayRecover reports whether a deferred call may stop a panic.
func (p *Analysis) MayRecover(call *ssa.CallCommon) bool {
	e := p.CallEffects(call)
	if _, builtin := call.Value.(*ssa.Builtin); builtin || p.Callee(call.Value) != nil {
		return e.Has(recovers)
	}
	return e.Has(recovers|CallsUnknown) || p.Pure(call) != nil
}
