package effects

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/annot"
	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
	"github.com/reachvet/reachvet/ssaenc/internal/source"
)

// A slice or map is loose if it is evidently no node's edge storage: it is new, a parameter, or held by
// something other than an edge field. A traversal that collects nodes writes only such storage:
//
//	order = append(order, t) // has the type of t.deps, and changes no edge
//
// This file finds the instructions that do more than that, from their operands alone.

// SlotKey names the field that holds the edges of s.
func SlotKey(s annot.Slot) Key {
	last := len(s.Path) - 1
	return FieldKey(gotype.FieldType(s.Owner, s.Path[:last]), s.Path[last])
}

// StorageOfSlot names the elements or entries of the field of s, or is "" if it has none.
func StorageOfSlot(s annot.Slot) Key { return ContainerKey(gotype.FieldType(s.Owner, s.Path)) }

func ContainerKey(t types.Type) Key {
	switch gotype.Under(t).(type) {
	case *types.Slice, *types.Array:
		return ElementKey(gotype.Elem(t))
	case *types.Map:
		return MapKey(t)
	}
	return ""
}

// isLikeEdges reports whether t is a slice, array or map whose storage an edge field could have.
func (p *Analysis) isLikeEdges(t types.Type) bool {
	key := ContainerKey(t)
	return key != "" && slices.ContainsFunc(p.EdgeSlots, func(s annot.Slot) bool { return StorageOfSlot(s).Matches(key) })
}

// carriesEdges reports whether a t is, or holds by value, a slice or map like that of an edge field.
func (p *Analysis) carriesEdges(t types.Type) (carries bool) {
	gotype.Nested(t, func(inner types.Type) { carries = carries || !gotype.Is[*types.Array](inner) && p.isLikeEdges(inner) })
	return carries
}

func (p *Analysis) writesLikeEdges(e *Effects) bool {
	return slices.ContainsFunc(p.EdgeSlots, func(s annot.Slot) bool { return StorageOfSlot(s) != "" && e.Writes.Meet(StorageOfSlot(s)) })
}

func (p *Analysis) HoldsLikeEdges(e *Effects) bool {
	return slices.ContainsFunc(p.EdgeSlots, func(s annot.Slot) bool {
		return StorageOfSlot(s) != "" && MayHold(e, gotype.FieldType(s.Owner, s.Path))
	})
}

// mayBeEdgeField reports whether addr, which points to a slice or map, may point to an edge field.
func (p *Analysis) mayBeEdgeField(addr ssa.Value) bool {
	switch a := p.Source(addr).(type) {
	case *ssa.Alloc, *ssa.Global, *ssa.IndexAddr:
		return false
	case *ssa.FieldAddr:
		keys := Keys(p.Aliases(p.addressKey(a), gotype.Elem(a.X.Type())))
		return slices.ContainsFunc(p.EdgeSlots, func(s annot.Slot) bool { return slices.ContainsFunc(keys, SlotKey(s).Matches) })
	}
	return slices.ContainsFunc(p.EdgeSlots, func(s annot.Slot) bool {
		last := len(s.Path) - 1
		return StorageOfSlot(s).Matches(ContainerKey(gotype.Elem(addr.Type()))) && p.IsPointedAt(gotype.FieldType(s.Owner, s.Path[:last]), s.Path[last])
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
		if reusesFirst[source.CalleeName(u.Common())] {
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
		return makesNew[source.CalleeName(v.Common())]
	case *ssa.MakeSlice, *ssa.MakeMap, *ssa.Const:
		return true
	}
	return false
}

// isLoose reports whether v is loose, given that the parameters of its function are.
func (p *Analysis) isLoose(v ssa.Value) bool { return p.looseAssuming(v, map[ssa.Value]bool{}) }

func (p *Analysis) looseAssuming(v ssa.Value, assumed map[ssa.Value]bool) bool {
	if v = derivedFrom(v); assumed[v] || isFresh(v) {
		return true
	}
	assumed[v] = true
	switch v := v.(type) {
	case *ssa.Parameter:
		return gotype.Is[*types.Slice](v.Type()) || gotype.Is[*types.Map](v.Type())
	case *ssa.Lookup:
		return p.isLikeEdges(gotype.Elem(v.X.Type()))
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
		l := p.LocalAt(v.X)
		if l == nil {
			return p.LocalAt(source.Base(v.X)) == nil && !p.mayBeEdgeField(v.X)
		}
		return !slices.ContainsFunc(l.Stores, func(s *ssa.Store) bool {
			if s.Parent() != v.Parent() && p.takesLikeEdges(s.Parent()) {
				return true // it may be a parameter of that other function
			}
			return !p.looseAssuming(s.Val, assumed)
		})
	}
	return false
}

func (p *Analysis) takesLikeEdges(fn *ssa.Function) bool {
	return slices.ContainsFunc(fn.Params, func(v *ssa.Parameter) bool { return p.carriesEdges(v.Type()) })
}

// returnsLoose reports whether result i of a call is loose.
func (p *Analysis) returnsLoose(call *ssa.Call, i int, assumed map[ssa.Value]bool) bool {
	fn := p.Callee(call.Call.Value)
	if fn == nil || call.Call.IsInvoke() || p.Of[p.Declared(fn)] == nil || p.Declared(fn).Blocks == nil {
		return false
	}
	loose := !slices.ContainsFunc(p.operandsOf(call.Common()), func(arg ssa.Value) bool { return p.carriesEdges(arg.Type()) && !p.looseAssuming(arg, assumed) })
	source.Instructions(p.Declared(fn), func(instr ssa.Instruction) {
		if ret, ok := instr.(*ssa.Return); ok {
			loose = loose && p.looseAssuming(ret.Results[i], assumed)
		}
	})
	return loose
}

// operandsOf returns the arguments of a call, with the receiver of a method value first.
func (p *Analysis) operandsOf(call *ssa.CallCommon) []ssa.Value {
	if bound, ok := p.Source(call.Value).(*ssa.MakeClosure); ok && bound.Fn.Parent() == nil {
		return slices.Concat(bound.Bindings, call.Args)
	}
	return call.Args
}

// passesStorage reports whether a callee may get edge storage, or a pointer into it, from v.
func (p *Analysis) passesStorage(v ssa.Value) bool {
	if boxed, ok := p.Source(v).(*ssa.MakeInterface); ok {
		v = boxed.X
	}
	switch t := v.Type(); {
	case !gotype.Is[*types.Pointer](t):
		return p.carriesEdges(t) && !p.isLoose(v)
	case p.isLikeEdges(gotype.Elem(t)):
		return gotype.Is[*types.Array](gotype.Elem(t)) || p.mayBeEdgeField(v)
	}
	at, ok := p.Source(v).(*ssa.IndexAddr)
	return ok && p.writesEdgeElement(at)
}

func (p *Analysis) writesEdgeElement(at *ssa.IndexAddr) bool {
	return p.isLikeEdges(types.NewSlice(gotype.Elem(at.Type()))) && !p.isLoose(at.X)
}

// edgeTraits returns what a call with the effects e does to edge storage by way of its arguments.
func (p *Analysis) edgeTraits(call *ssa.CallCommon, e *Effects) (traits Traits) {
	args := p.operandsOf(call)
	switch name := source.CalleeName(call); {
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
		if fn := p.Callee(arg); fn != nil && !p.Escapes[p.Declared(fn)] && p.takesLikeEdges(fn) {
			traits |= p.traitsGivenStorage(p.EffectsOf(fn))
		}
	}
	return traits
}

func (p *Analysis) traitsGivenStorage(e *Effects) (traits Traits) {
	if p.writesLikeEdges(e) {
		traits |= Rewires
	}
	if p.HoldsLikeEdges(e) {
		traits |= Shares
	}
	return traits
}

// storeTraits returns what a store does to edge storage.
func (p *Analysis) storeTraits(store *ssa.Store) (traits Traits) {
	t := gotype.Elem(store.Addr.Type())
	if p.LocalAt(source.Base(store.Addr)) != nil {
		return 0
	}
	if at, ok := p.Source(store.Addr).(*ssa.IndexAddr); ok && p.writesEdgeElement(at) {
		traits |= Rewires
	}
	gotype.Nested(t, func(inner types.Type) {
		if p.isLikeEdges(inner) && (inner != t || gotype.Is[*types.Array](t) || p.mayBeEdgeField(store.Addr)) {
			traits |= Rewires
		}
	})
	from := derivedFrom(store.Val)
	load, _ := from.(*ssa.UnOp)
	switch {
	case !p.carriesEdges(t), isFresh(from), load != nil && load.Op == token.MUL && sameAddress(load.X, store.Addr):
	case traits != 0 || !p.isLoose(from):
		traits |= Shares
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
func (p *Analysis) updateTraits(update *ssa.MapUpdate) (traits Traits) {
	if (p.isLikeEdges(update.Map.Type()) || !gotype.Is[*types.Map](update.Map.Type())) && !p.isLoose(update.Map) {
		traits |= Rewires
	}
	if p.carriesEdges(update.Value.Type()) && !p.isLoose(update.Value) {
		traits |= Shares
	}
	return traits
}

// reachedWithStorage returns the effects of the functions that a dynamic call may hand edge storage to.
// They were proved on the assumption that no caller does.
func (p *Analysis) reachedWithStorage(call *ssa.CallCommon) *Effects {
	e := new(Effects)
	if !slices.ContainsFunc(call.Args, p.passesStorage) {
		return e
	}
	e.Traits = Rewires // by way of a callback whose effects are counted where it is named
	for _, fn := range p.Funcs {
		sig := fn.Signature
		reached := p.Escapes[fn]
		if call.IsInvoke() {
			reached = sig.Recv() != nil && fn.Name() == call.Method.Name()
		}
		plain := types.NewSignatureType(nil, nil, nil, sig.Params(), sig.Results(), sig.Variadic())
		if own := p.Of[fn]; reached && gotype.MayCoincide(plain, call.Signature()) && (p.writesLikeEdges(own) || p.HoldsLikeEdges(own)) {
			e.Add(&Effects{Writes: own.Writes, Inits: own.Inits, Relies: own.Relies})
		}
	}
	return e
}

// MethodsChanging returns what the methods of t that unchecked code can call may do to edge storage in their receiver.
func (p *Analysis) MethodsChanging(t types.Type) *Effects {
	e := new(Effects)
	if !p.carriesEdges(t) {
		return e
	}
	for sel := range types.NewMethodSet(t).Methods() {
		if fn := p.SSA.FuncValue(sel.Obj().(*types.Func).Origin()); fn != nil && p.IsEntry(fn) {
			if own := p.EffectsOf(fn); p.writesLikeEdges(own) || p.HoldsLikeEdges(own) {
				e.Add(&Effects{Writes: own.Writes, Inits: own.Inits, Traits: Rewires})
			}
		}
	}
	return e
}

// ReceiverOut returns the value that instr makes the receiver of calls that may not be followed, or nil.
func (p *Analysis) ReceiverOut(instr ssa.Instruction) ssa.Value {
	switch instr := instr.(type) {
	case *ssa.MakeInterface:
		if !isSorted(instr) {
			return instr.X
		}
	case *ssa.MakeClosure:
		if fn := instr.Fn.(*ssa.Function); fn.Parent() == nil && p.Escapes[p.Declared(fn)] {
			return instr.Bindings[0]
		}
	}
	return nil
}

// SparesInvariants reports whether all that fn writes of what the type invariants read is loose.
func (p *Analysis) SparesInvariants(fn *ssa.Function) bool {
	e := p.Of[fn]
	return !e.Has(Rewires|Shares|Spawns|Lends) && !slices.ContainsFunc(p.AllInvariants, func(inv *Invariant) bool {
		return inv.MayBreak(e) && (e.Has(BypassesTypes) || e.Allocs.Meet(inv.Allocs...) || e.Writes.Meet(inv.Directly...))
	})
}

// isSorted reports whether an interface is made only to be sorted, which keeps no hold of it.
func isSorted(boxed *ssa.MakeInterface) bool {
	return !slices.ContainsFunc(*boxed.Referrers(), func(use ssa.Instruction) bool {
		call, ok := use.(*ssa.Call)
		return !ok || source.CalleeName(call.Common()) != "sort.Sort" && source.CalleeName(call.Common()) != "sort.Stable"
	})
}

// MayHold reports whether code with these effects may store a slice or map of type t on the heap.
func MayHold(e *Effects, t types.Type) bool {
	return e.Writes.Meet(HolderKey(t)) || e.Inits.Meet(HolderKey(t))
}
