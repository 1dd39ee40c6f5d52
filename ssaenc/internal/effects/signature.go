package effects

import (
	"go/types"
	"slices"

	"github.com/reachvet/reachvet/annot"
	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
	"github.com/reachvet/reachvet/ssaenc/internal/source"
)

// This file bounds what code can do with a value from the value's type alone. The code is of a package
// that knows of no directive, and so cannot name the fields of a type that does.

// A reach says what such code does besides writing through pointers, slices and maps.
type reach struct {
	// reflection says how it may use that, if at all.
	reflection manner
	// calls: it calls the functions, and the methods of the interfaces, that it is given.
	calls bool
	// unseen: it counts as unknown code anyway, so only the calls of known functions need a look.
	unseen bool
}

// expose adds what code can do that is given v.
func (f *frame) expose(v operand, how reach) {
	if v.spread != nil {
		for _, element := range v.spread {
			f.expose(element, how)
		}
		return
	}
	x := exposure{frame: f, reach: how, seen: visits{}}
	x.value(v.typ, v.origin, true)
}

type exposure struct {
	*frame
	reach
	seen visits
	// reflecting reports that the value has been reached through an interface.
	reflecting bool
}

// value walks a t. If given is set, the value is an argument or a part of one, and not on the heap.
func (x exposure) value(t types.Type, o origin, given bool) {
	if !refers(t) && !x.reflecting || !x.seen.visit(x.typeID(t), given) {
		return
	}
	inside := origin{refs: held, others: held}
	switch u := gotype.Under(t).(type) {
	case *types.Pointer:
		x.pointer(u.Elem(), o, given)
	case *types.Slice, *types.Map:
		if !x.reflecting && x.isLikeEdges(t) && gotype.Mentions(t, x.isAnnotatedOrEdge) && x.reflection != overwritten {
			return // it cannot name the type
		}
		if x.isLikeEdges(t) && !given && x.reflecting {
			o.refs |= edge
		}
		x.update(operand{typ: t, origin: o}, insertion, removal)
		x.allocate(t)
		for _, part := range gotype.Parts(u) {
			x.value(part, inside, false)
		}
	case *types.Array:
		x.value(u.Elem(), o, given)
	case *types.Struct:
		for field := range u.Fields() {
			if (field.Exported() || field.Embedded() || given && !x.IsAware(t)) && (x.reflecting || !x.IsAware(t)) {
				x.value(field.Type(), o, given)
			}
		}
	case *types.Signature:
		if x.calls && given {
			x.callBack(use{callee: t, sig: u}, o)
		}
	case *types.Interface:
		x.boxed(t, o, given)
	case *types.TypeParam:
		for _, term := range gotype.Terms(t) {
			x.value(term, o, given)
		}
	}
}

func (x exposure) pointer(t types.Type, p origin, given bool) {
	inside := origin{refs: held, others: held}
	fields, isStruct := gotype.Under(t).(*types.Struct)
	switch {
	case !isStruct || !x.IsAware(t) || x.reflection == overwritten && (x.reflecting || x.IsAnnotated(t)):
		plain := x.plain
		x.plain = plain || !given
		x.writeThrough(p, t)
		x.plain = plain
		x.eachStorage(t, func(storage types.Type) {
			if x.reflection == overwritten {
				x.write(x.at(adoption, storage), anywhere)
			}
		})
	case !x.reflecting:
		return
	default:
		x.settable(t, fields, p.refs)
	}
	if !given {
		x.e.allocs[x.at(pointee, t)] = true
	}
	x.value(t, inside, false)
}

// settable records writes to the fields of a struct that reflection can set one by one.
func (x exposure) settable(t types.Type, fields *types.Struct, from sources) {
	for i := range fields.NumFields() {
		switch f := fields.Field(i); {
		case gotype.Is[*types.Struct](f.Type()) && x.IsAware(f.Type()) && (f.Exported() || f.Embedded()):
			if x.seen.visit(-x.typeID(f.Type()), from&anywhere == 0) {
				x.settable(f.Type(), gotype.Under(f.Type()).(*types.Struct), from)
			}
		case f.Exported():
			x.write(x.intern(location{kind: field, typ: t, index: i}), from|indirect)
			x.touch(t, from)
		}
	}
}

func (x exposure) boxed(t types.Type, o origin, given bool) {
	iface := gotype.Under(t).(*types.Interface)
	if x.calls && given {
		for m := range iface.Methods() {
			x.callBack(use{method: m, callee: t, sig: m.Signature()}, o)
		}
		// It may ask for more methods than its parameter has.
		for _, id := range o.known {
			if id.dynamic != nil && (!iface.Empty() || x.unseen) && gotype.MayImplement(id.dynamic, t) {
				x.callMethods(id.dynamic, unbox(o, id.dynamic), func(m *types.Func) bool {
					return m.Exported() && !x.IsStandard(m.Pkg()) && (!x.unseen || x.AwareOf(m.Pkg()))
				})
			}
		}
	}
	if x.reflection == 0 || !given && !x.reflecting {
		return
	}
	if given {
		x.reflectOnBoxed(operand{typ: t, origin: o}, x.reflection)
	} else if x.reflection >= decoded && x.IsEdgeInterface(t) {
		x.decodeBlindly(x.reflection)
	}
}

// decodeBlindly records reflection on a value of which nothing is known.
func (f *frame) decodeBlindly(how manner) {
	if how == overwritten && !f.plain {
		f.e.Traits |= Anything
	}
	f.write(f.at(exported, nil), anywhere)
	f.e.allocs[f.at(exported, nil)] = true
}

// reflectOnBoxed adds what reflection can do to the known contents of an interface.
func (f *frame) reflectOnBoxed(v operand, how manner) {
	for _, id := range v.known {
		if id.dynamic != nil && gotype.MayImplement(id.dynamic, v.typ) {
			x := exposure{frame: f, reach: reach{reflection: how}, seen: visits{}, reflecting: true}
			x.value(id.dynamic, unbox(v.origin, id.dynamic), true)
		}
	}
	if v.others&held != 0 && (how == decoded || how == overwritten && f.mayHoldAnnotated(v.typ)) {
		f.decodeBlindly(how)
	}
	if of := v.others & allInputs; of != 0 {
		f.changed = addUse(&f.uses, &use{of: of, manner: how, callee: v.typ}) || f.changed
	}
}

// callBack makes a use with any arguments.
func (x exposure) callBack(u use, of origin) {
	if x.unseen {
		of.others &^= held
	}
	var args []operand
	for _, t := range gotype.Parts(u.sig.Params()) {
		args = append(args, operand{typ: t, origin: origin{refs: held, others: held}})
	}
	if x.unseen && of.others == 0 && !slices.ContainsFunc(of.known, x.mayOblige) {
		return // what it is given has escaped, and so is an entry
	}
	u.pos = x.ownPos()
	for _, result := range x.dispatch(u, of, args, true) {
		x.keep(result)
	}
}

func (x exposure) mayOblige(id *identity) bool {
	return id.function != nil && !x.isPlain(id.function.fn)
}

// callMethods calls those methods of a t that are wanted, with any arguments.
func (f *frame) callMethods(t types.Type, recv origin, wanted func(*types.Func) bool) {
	for selection := range types.NewMethodSet(t).Methods() {
		obj := selection.Obj().(*types.Func)
		m, ok := f.MethodOf(t, obj)
		switch {
		case !ok || !wanted(obj):
		case m.Code == nil:
			f.e.Traits |= CallsUnknown
		default:
			f.callMethod(m, t, recv)
		}
	}
}

// inspect adds the effects of code that reads all that v leads to by reflection, and calls the methods with the given names.
func (f *frame) inspect(v operand, names []string) {
	seen := visits{}
	var visit func(t types.Type, o origin, given bool)
	visit = func(t types.Type, o origin, given bool) {
		if !seen.visit(f.typeID(t), given) {
			return
		}
		inside := origin{refs: held | indirect, others: held}
		if gotype.Is[*types.Interface](t) || gotype.IsTypeParam(t) {
			for _, id := range o.known {
				if id.dynamic != nil && given {
					visit(id.dynamic, unbox(origin{refs: o.refs, known: addressesOf(o)}, id.dynamic), true)
				}
			}
			for _, name := range names {
				if o.others != 0 {
					f.observe(name, t)
				}
			}
			return
		}
		withMethods := t
		if !given && gotype.Named(t) != nil {
			withMethods = types.NewPointer(t)
		}
		if gotype.Named(gotype.Deref(t)) != nil || gotype.Is[*types.Struct](gotype.Deref(t)) {
			f.callNamed(withMethods, o, names)
		}
		switch u := gotype.Under(t).(type) {
		case *types.Struct:
			for field := range u.Fields() {
				if field.Exported() || field.Embedded() {
					visit(field.Type(), inside, false)
				}
			}
		case *types.Pointer, *types.Slice, *types.Array, *types.Map:
			for _, part := range gotype.Parts(u) {
				visit(part, inside, false)
			}
		}
	}
	if v.spread == nil {
		visit(v.typ, v.origin, true)
	}
	for _, element := range v.spread {
		clear(seen)
		visit(element.typ, element.origin, true)
	}
}

// callNamed calls the methods of a t that have one of the names.
func (f *frame) callNamed(t types.Type, recv origin, names []string) {
	for _, name := range names {
		m, ok := f.MethodOf(t, types.NewFunc(0, nil, name, nil))
		switch {
		case !ok:
		case m.Code == nil:
			f.observe(name, nil)
		case !f.IsStandard(m.Object.Pkg()) || len(m.Targs) > 0 || !slices.Contains(formatMethods, name) && !slices.Contains(encodeMethods, name):
			f.callMethod(m, t, recv)
		}
	}
}

// allocateResults records that all that the results of a function lead to may be new.
func (f *frame) allocateResults(sig *types.Signature) {
	seen := map[int]bool{}
	var visit func(t types.Type)
	visit = func(t types.Type) {
		if seen[f.typeID(t)] {
			return
		}
		seen[f.typeID(t)] = true
		switch u := gotype.Under(t).(type) {
		case *types.Pointer:
			if f.IsAware(u.Elem()) {
				return
			}
			f.e.allocs[f.at(pointee, u.Elem())] = true
			f.write(f.at(pointee, u.Elem()), fresh)
		case *types.Slice, *types.Map:
			f.allocate(t)
			f.update(operand{typ: t, origin: origin{refs: fresh}}, insertion)
		case *types.Struct:
			for field := range u.Fields() {
				if field.Exported() || field.Embedded() {
					visit(field.Type())
				}
			}
			return
		case *types.Array, *types.Tuple:
		default:
			return
		}
		for _, part := range gotype.Parts(gotype.Under(t)) {
			visit(part)
		}
	}
	visit(sig.Results())
}

func (f *frame) callMethod(m source.Method, t types.Type, recv origin) {
	in := f.instance(m.Code, m.Targs)
	for _, result := range f.invoke(in, append([]operand{f.receiver(m, t, recv)}, f.anyArguments(in)[1:]...), directly, true) {
		f.keep(result)
	}
}

// mayHoldAnnotated reports whether an interface is empty, or may hold a pointer to an annotated struct.
func (a *Analysis) mayHoldAnnotated(iface types.Type) bool {
	return gotype.IsEmptyInterface(iface) || slices.ContainsFunc(a.StructList, func(s *annot.Struct) bool {
		return gotype.MayImplement(types.NewPointer(gotype.Instance(gotype.Named(s.Name.Type()))), iface)
	})
}

// visits holds the types that a walk has met, within what it was given or on the heap.
type visits map[visit]bool

type visit struct {
	typ   int
	given bool
}

func (v visits) visit(typ int, given bool) (first bool) {
	first, v[visit{typ, given}] = !v[visit{typ, given}], true
	return first
}
