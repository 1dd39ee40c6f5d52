package ssaenc

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/annot"
	"github.com/reachvet/reachvet/internal/heap"
)

// A slice or map is loose if it is evidently no node's edge storage: it is new, a parameter, or held by
// something other than an edge field. A traversal that collects nodes writes only such storage:
//
//	order = append(order, t) // has the type of t.deps, and changes no edge
//
// This file finds the instructions that do more than that, from their operands alone.

// slotKey names the field that holds the edges of s.
func slotKey(s annot.Slot) Key {
	last := len(s.Path) - 1
	return fieldKey(fieldType(s.Owner, s.Path[:last]), s.Path[last])
}

// storageOfSlot names the elements or entries of the field of s, or is "" if it has none.
func storageOfSlot(s annot.Slot) Key { return containerKey(fieldType(s.Owner, s.Path)) }

func containerKey(t types.Type) Key {
	switch under(t).(type) {
	case *types.Slice, *types.Array:
		return elementKey(elem(t))
	case *types.Map:
		return mapKey(t)
	}
	return ""
}

// isLikeEdges reports whether t is a slice, array or map whose storage an edge field could have.
func (p *Package) isLikeEdges(t types.Type) bool {
	key := containerKey(t)
	return key != "" && slices.ContainsFunc(p.slots, func(s annot.Slot) bool { return storageOfSlot(s).matches(key) })
}

// carriesEdges reports whether a t is, or holds by value, a slice or map like that of an edge field.
func (p *Package) carriesEdges(t types.Type) (carries bool) {
	nested(t, func(inner types.Type) { carries = carries || !is[*types.Array](inner) && p.isLikeEdges(inner) })
	return carries
}

func (p *Package) writesLikeEdges(e *Effects) bool {
	return slices.ContainsFunc(p.slots, func(s annot.Slot) bool { return storageOfSlot(s) != "" && e.Writes.meet(storageOfSlot(s)) })
}

func (p *Package) holdsLikeEdges(e *Effects) bool {
	return slices.ContainsFunc(p.slots, func(s annot.Slot) bool { return storageOfSlot(s) != "" && mayHold(e, fieldType(s.Owner, s.Path)) })
}

// mayBeEdgeField reports whether addr, which points to a slice or map, may point to an edge field.
func (p *Package) mayBeEdgeField(addr ssa.Value) bool {
	switch a := p.source(addr).(type) {
	case *ssa.Alloc, *ssa.Global, *ssa.IndexAddr:
		return false
	case *ssa.FieldAddr:
		keys := Keys(p.aliases(p.addressKey(a), elem(a.X.Type())))
		return slices.ContainsFunc(p.slots, func(s annot.Slot) bool { return slices.ContainsFunc(keys, slotKey(s).matches) })
	}
	return slices.ContainsFunc(p.slots, func(s annot.Slot) bool {
		last := len(s.Path) - 1
		return storageOfSlot(s).matches(containerKey(elem(addr.Type()))) && p.isPointedAt(fieldType(s.Owner, s.Path[:last]), s.Path[last])
	})
}

// derivedFrom returns the slice whose array v has, unless it has a new one. That is v itself if nothing shows otherwise.
func derivedFrom(v ssa.Value) ssa.Value {
	switch u := v.(type) {
	case *ssa.Slice:
		return derivedFrom(u.X)
	case *ssa.ChangeType:
		return derivedFrom(u.X)
	case *ssa.Call:
		if reusesFirst[calleeName(u.Common())] {
			return derivedFrom(u.Call.Args[0])
		}
	}
	return v
}

// isFresh reports whether v is nil, or is made right there.
func isFresh(v ssa.Value) bool {
	switch v := v.(type) {
	case *ssa.Alloc:
		return v.Comment == "slicelit" || v.Comment == "makeslice" || v.Comment == "varargs"
	case *ssa.Call:
		return makesNew[calleeName(v.Common())]
	case *ssa.MakeSlice, *ssa.MakeMap, *ssa.Const:
		return true
	}
	return false
}

// isLoose reports whether v is loose, given that the parameters of its function are.
func (p *Package) isLoose(v ssa.Value) bool { return p.looseAssuming(v, map[ssa.Value]bool{}) }

func (p *Package) looseAssuming(v ssa.Value, assumed map[ssa.Value]bool) bool {
	if v = derivedFrom(v); assumed[v] || isFresh(v) {
		return true
	}
	assumed[v] = true
	switch v := v.(type) {
	case *ssa.Parameter:
		return is[*types.Slice](v.Type()) || is[*types.Map](v.Type())
	case *ssa.Lookup:
		return p.isLikeEdges(elem(v.X.Type()))
	case *ssa.Extract:
		switch from := v.Tuple.(type) {
		case *ssa.Next:
			return p.isLikeEdges(v.Type())
		case *ssa.Lookup:
			return p.looseAssuming(from, assumed)
		case *ssa.Call:
			return p.returnsLoose(from, v.Index, assumed)
		}
	case *ssa.Call:
		return p.returnsLoose(v, 0, assumed)
	case *ssa.UnOp:
		if v.Op != token.MUL || !p.isLikeEdges(v.Type()) {
			return false
		}
		l := p.localAt(v.X)
		if l == nil {
			return p.localAt(base(v.X)) == nil && !p.mayBeEdgeField(v.X)
		}
		return !slices.ContainsFunc(l.stores, func(s *ssa.Store) bool {
			if s.Parent() != v.Parent() && p.takesLikeEdges(s.Parent()) {
				return true // it may be a parameter of that other function
			}
			return !p.looseAssuming(s.Val, assumed)
		})
	}
	return false
}

func (p *Package) takesLikeEdges(fn *ssa.Function) bool {
	return slices.ContainsFunc(fn.Params, func(v *ssa.Parameter) bool { return p.carriesEdges(v.Type()) })
}

// returnsLoose reports whether result i of a call is loose.
func (p *Package) returnsLoose(call *ssa.Call, i int, assumed map[ssa.Value]bool) bool {
	fn := p.callee(call.Call.Value)
	if fn == nil || call.Call.IsInvoke() || p.effects[p.declared(fn)] == nil || p.declared(fn).Blocks == nil {
		return false
	}
	loose := !slices.ContainsFunc(p.operandsOf(call.Common()), func(arg ssa.Value) bool { return p.carriesEdges(arg.Type()) && !p.looseAssuming(arg, assumed) })
	instructions(p.declared(fn), func(instr ssa.Instruction) {
		if ret, ok := instr.(*ssa.Return); ok {
			loose = loose && p.looseAssuming(ret.Results[i], assumed)
		}
	})
	return loose
}

// operandsOf returns the arguments of a call, with the receiver of a method value first.
func (p *Package) operandsOf(call *ssa.CallCommon) []ssa.Value {
	if bound, ok := p.source(call.Value).(*ssa.MakeClosure); ok && bound.Fn.Parent() == nil {
		return slices.Concat(bound.Bindings, call.Args)
	}
	return call.Args
}

// passesStorage reports whether a callee may get edge storage, or a pointer into it, from v.
func (p *Package) passesStorage(v ssa.Value) bool {
	if boxed, ok := p.source(v).(*ssa.MakeInterface); ok {
		v = boxed.X
	}
	switch t := v.Type(); {
	case !is[*types.Pointer](t):
		return p.carriesEdges(t) && !p.isLoose(v)
	case p.isLikeEdges(elem(t)):
		return is[*types.Array](elem(t)) || p.mayBeEdgeField(v)
	}
	at, ok := p.source(v).(*ssa.IndexAddr)
	return ok && p.writesEdgeElement(at)
}

func (p *Package) writesEdgeElement(at *ssa.IndexAddr) bool {
	return p.isLikeEdges(types.NewSlice(elem(at.Type()))) && !p.isLoose(at.X)
}

// edgeTraits returns what a call with the effects e does to edge storage by way of its arguments.
func (p *Package) edgeTraits(call *ssa.CallCommon, e *Effects) (traits Traits) {
	args := p.operandsOf(call)
	switch name := calleeName(call); {
	case call.IsInvoke():
		args = append(slices.Clip(args), call.Value)
	case reusesFirst[name] || firstOnly[name] || name == "copy":
		args = args[:1]
	}
	if slices.ContainsFunc(args, p.passesStorage) {
		traits = p.traitsGivenStorage(e)
	}
	for _, arg := range call.Args {
		// A callback that is only ever followed may be passed anything.
		if fn := p.callee(arg); fn != nil && !p.escapes[p.declared(fn)] && p.takesLikeEdges(fn) {
			traits |= p.traitsGivenStorage(p.effectsOf(fn))
		}
	}
	return traits
}

func (p *Package) traitsGivenStorage(e *Effects) (traits Traits) {
	if p.writesLikeEdges(e) {
		traits |= rewires
	}
	if p.holdsLikeEdges(e) {
		traits |= shares
	}
	return traits
}

// storeTraits returns what a store does to edge storage.
func (p *Package) storeTraits(store *ssa.Store) (traits Traits) {
	t := elem(store.Addr.Type())
	if p.localAt(base(store.Addr)) != nil {
		return 0
	}
	if at, ok := p.source(store.Addr).(*ssa.IndexAddr); ok && p.writesEdgeElement(at) {
		traits |= rewires
	}
	nested(t, func(inner types.Type) {
		if p.isLikeEdges(inner) && (inner != t || is[*types.Array](t) || p.mayBeEdgeField(store.Addr)) {
			traits |= rewires
		}
	})
	from := derivedFrom(store.Val)
	load, _ := from.(*ssa.UnOp)
	switch {
	case !p.carriesEdges(t), isFresh(from), load != nil && load.Op == token.MUL && sameAddress(load.X, store.Addr):
	case traits != 0 || !p.isLoose(from):
		traits |= shares
	}
	return traits
}

// sameAddress reports whether a and b, in one statement, are the same field of the same variable's object.
func sameAddress(a, b ssa.Value) bool {
	switch x := a.(type) {
	case *ssa.FieldAddr:
		y, ok := b.(*ssa.FieldAddr)
		return ok && x.Field == y.Field && sameAddress(x.X, y.X)
	case *ssa.UnOp:
		y, ok := b.(*ssa.UnOp)
		return ok && x.Op == token.MUL && y.Op == token.MUL && sameAddress(x.X, y.X)
	}
	return a == b
}

// updateTraits returns what an assignment to a map's entry does to edge storage.
func (p *Package) updateTraits(update *ssa.MapUpdate) (traits Traits) {
	if (p.isLikeEdges(update.Map.Type()) || !is[*types.Map](update.Map.Type())) && !p.isLoose(update.Map) {
		traits |= rewires
	}
	if p.carriesEdges(update.Value.Type()) && !p.isLoose(update.Value) {
		traits |= shares
	}
	return traits
}

// reachedWithStorage returns the effects of the functions that a dynamic call may hand edge storage to.
// They were proved on the assumption that no caller does.
func (p *Package) reachedWithStorage(call *ssa.CallCommon) *Effects {
	e := new(Effects)
	if !slices.ContainsFunc(call.Args, p.passesStorage) {
		return e
	}
	e.Traits = rewires // by way of a callback whose effects are counted where it is named
	for _, fn := range p.funcs {
		sig := fn.Signature
		reached := p.escapes[fn]
		if call.IsInvoke() {
			reached = sig.Recv() != nil && fn.Name() == call.Method.Name()
		}
		plain := types.NewSignatureType(nil, nil, nil, sig.Params(), sig.Results(), sig.Variadic())
		if own := p.effects[fn]; reached && mayCoincide(plain, call.Signature()) && (p.writesLikeEdges(own) || p.holdsLikeEdges(own)) {
			e.add(&Effects{Writes: own.Writes, Inits: own.Inits, Relies: own.Relies})
		}
	}
	return e
}

// methodsChanging returns what the methods of t that unchecked code can call may do to edge storage in their receiver.
func (p *Package) methodsChanging(t types.Type) *Effects {
	e := new(Effects)
	if !p.carriesEdges(t) {
		return e
	}
	for sel := range types.NewMethodSet(t).Methods() {
		if fn := p.prog.FuncValue(sel.Obj().(*types.Func).Origin()); fn != nil && p.isEntry(fn) {
			if own := p.effectsOf(fn); p.writesLikeEdges(own) || p.holdsLikeEdges(own) {
				e.add(&Effects{Writes: own.Writes, Inits: own.Inits, Traits: rewires})
			}
		}
	}
	return e
}

// receiverOut returns the value that instr makes the receiver of calls that may not be followed, or nil.
func (p *Package) receiverOut(instr ssa.Instruction) ssa.Value {
	switch instr := instr.(type) {
	case *ssa.MakeInterface:
		if !isSorted(instr) {
			return instr.X
		}
	case *ssa.MakeClosure:
		if fn := instr.Fn.(*ssa.Function); fn.Parent() == nil && p.escapes[p.declared(fn)] {
			return instr.Bindings[0]
		}
	}
	return nil
}

// sparesInvariants reports whether all that fn writes of what the type invariants read is loose.
func (p *Package) sparesInvariants(fn *ssa.Function) bool {
	e := p.effects[fn]
	return !e.has(rewires|shares|spawns|lends) && !slices.ContainsFunc(p.invariants, func(inv *invariant) bool {
		return inv.mayBreak(e) && (e.has(bypassesTypes) || e.Allocs.meet(inv.allocs...) || e.Writes.meet(inv.directly...))
	})
}

// readDirectly returns the keys of an invariant's places, but for those that a write to loose storage has too.
func (l *lowering) readDirectly() (keys Keys) {
	var loose Keys
	for _, s := range l.slots {
		others := slices.ContainsFunc(l.places, func(p *place) bool {
			return !l.isEdgeField(p) && slices.ContainsFunc(p.cell.Leaves, func(leaf heap.Leaf) bool { return s.Storage != nil && leaf.Sort == s.Storage.Args[0] })
		})
		if s.Storage != nil && !others {
			loose.add(containerKey(s.field.typ), variableKey(s.field.typ))
		}
	}
	for _, p := range l.places {
		keys.add(slices.DeleteFunc(slices.Clone(p.keys), func(k Key) bool { return slices.Contains(loose, k) })...)
	}
	return keys
}
