package ssaenc

import (
	"fmt"
	"go/types"
	"strings"
)

// under returns the underlying type of t, or the one that all types of a type parameter share.
// A type parameter that has none is returned as it is.
func under(t types.Type) types.Type {
	param, ok := types.Unalias(t).(*types.TypeParam)
	if !ok {
		return t.Underlying()
	}
	if core := coreOf(param.Constraint()); core != nil {
		return core
	}
	return param
}

func coreOf(t types.Type) (core types.Type) {
	switch t := t.Underlying().(type) {
	case *types.Interface:
		for embedded := range t.EmbeddedTypes() {
			if core = coreOf(embedded); core != nil {
				return core
			}
		}
		return nil
	case *types.Union:
		for term := range t.Terms() {
			next := coreOf(term.Type())
			if next == nil || core != nil && !types.Identical(core, next) {
				return nil
			}
			core = next
		}
		return core
	default:
		return t
	}
}

func is[T types.Type](t types.Type) bool {
	_, ok := under(t).(T)
	return ok
}

// elem returns what a pointer points to, or what a slice, array or map holds.
func elem(t types.Type) types.Type { return under(t).(interface{ Elem() types.Type }).Elem() }

func basicInfo(t types.Type) types.BasicInfo {
	if b, ok := under(t).(*types.Basic); ok {
		return b.Info()
	}
	return 0
}

func named(t types.Type) *types.Named {
	n, _ := types.Unalias(t).(*types.Named)
	return n
}

// fieldType returns the type at a path of field indices.
func fieldType(t types.Type, path []int) types.Type {
	for _, i := range path {
		t = under(t).(*types.Struct).Field(i).Type()
	}
	return t
}

// parts returns the types that t is written with; for a named type, its type arguments.
func parts(t types.Type) (list []types.Type) {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		for arg := range t.TypeArgs().Types() {
			list = append(list, arg)
		}
		if t.TypeArgs() == nil {
			for param := range t.TypeParams().TypeParams() {
				list = append(list, param)
			}
		}
	case *types.Map:
		return []types.Type{t.Key(), t.Elem()}
	case interface{ Elem() types.Type }:
		return []types.Type{t.Elem()}
	case *types.Struct:
		for f := range t.Fields() {
			list = append(list, f.Type())
		}
	case *types.Tuple:
		for v := range t.Variables() {
			list = append(list, v.Type())
		}
	case *types.Signature:
		return append(parts(t.Params()), parts(t.Results())...)
	}
	return list
}

// mentions reports whether t is written with a type for which test holds.
func mentions(t types.Type, test func(types.Type) bool) bool {
	if test(types.Unalias(t)) {
		return true
	}
	for _, part := range parts(t) {
		if mentions(part, test) {
			return true
		}
	}
	return false
}

func isTypeParam(t types.Type) bool {
	_, ok := types.Unalias(t).(*types.TypeParam)
	return ok
}

// mayCoincide reports whether some type arguments could make a and b one type.
func mayCoincide(a, b types.Type) bool {
	a, b = types.Unalias(a), types.Unalias(b)
	switch {
	case types.Identical(a, b):
		return true
	case isTypeParam(a):
		return !mentions(b, func(t types.Type) bool { return t == a })
	case isTypeParam(b):
		return mayCoincide(b, a)
	case fmt.Sprintf("%T", a) != fmt.Sprintf("%T", b) || named(a) != nil && named(a).Origin() != named(b).Origin():
		return false
	}
	as, bs := parts(a), parts(b)
	for i := range as {
		if len(as) != len(bs) || !mayCoincide(as[i], bs[i]) {
			return false
		}
	}
	return len(as) > 0 && (mentions(a, isTypeParam) || mentions(b, isTypeParam))
}

// A binding gives type parameters their arguments.
type binding map[*types.TypeParam]types.Type

func bind(params *types.TypeParamList, args []types.Type) binding {
	b := binding{}
	for i := range min(params.Len(), len(args)) {
		b[params.At(i)] = args[i]
	}
	return b
}

// instance returns a named type with its own parameters for arguments, if it has none.
func instance(t *types.Named) *types.Named {
	if t.TypeParams().Len() == 0 || t.TypeArgs() != nil {
		return t
	}
	inst, _ := types.Instantiate(nil, t, parts(t), false)
	return inst.(*types.Named)
}

// apply returns t with the arguments for the parameters.
func (b binding) apply(t types.Type) types.Type {
	t = types.Unalias(t)
	if n := named(t); n != nil {
		t = instance(n)
	}
	if len(b) == 0 || !mentions(t, isTypeParam) {
		return t
	}
	ps := parts(t)
	for i, p := range ps {
		ps[i] = b.apply(p)
	}
	switch t := t.(type) {
	case *types.TypeParam:
		if arg, ok := b[t]; ok {
			return arg
		}
	case *types.Named:
		inst, _ := types.Instantiate(nil, t.Origin(), ps, false)
		return inst
	case *types.Pointer:
		return types.NewPointer(ps[0])
	case *types.Slice:
		return types.NewSlice(ps[0])
	case *types.Array:
		return types.NewArray(ps[0], t.Len())
	case *types.Map:
		return types.NewMap(ps[0], ps[1])
	case *types.Chan:
		return types.NewChan(t.Dir(), ps[0])
	case *types.Struct:
		fields, tags := make([]*types.Var, len(ps)), make([]string, len(ps))
		for i, p := range ps {
			f := t.Field(i)
			fields[i], tags[i] = types.NewField(f.Pos(), f.Pkg(), f.Name(), p, f.Embedded()), t.Tag(i)
		}
		return types.NewStruct(fields, tags)
	case *types.Tuple:
		return tuple(ps)
	case *types.Signature:
		n := t.Params().Len()
		return types.NewSignatureType(nil, nil, nil, tuple(ps[:n]), tuple(ps[n:]), t.Variadic())
	}
	return t
}

func tuple(ts []types.Type) *types.Tuple {
	vars := make([]*types.Var, len(ts))
	for i, t := range ts {
		vars[i] = types.NewParam(0, nil, "", t)
	}
	return types.NewTuple(vars...)
}

// objectName returns the import path and the name of a package-level object.
func objectName(obj types.Object) string {
	if obj.Pkg() == nil {
		return obj.Name()
	}
	return obj.Pkg().Path() + "." + obj.Name()
}

// receiverOf returns the named type that fn is a method of, or nil.
func receiverOf(fn *types.Func) *types.Named {
	recv := fn.Signature().Recv()
	if recv == nil {
		return nil
	}
	if ptr, ok := types.Unalias(recv.Type()).(*types.Pointer); ok {
		return named(ptr.Elem())
	}
	return named(recv.Type())
}

// funcName names a function in every package alike: "sync.Mutex.Lock".
func funcName(fn *types.Func) string {
	if recv := receiverOf(fn); recv != nil {
		return objectName(recv.Obj()) + "." + fn.Name()
	}
	return objectName(fn)
}

// erased names a type in every package alike. Type arguments are left out, and a type parameter is "?".
func erased(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		return objectName(t.Obj())
	case *types.TypeParam:
		return "?"
	case *types.Basic:
		return types.Typ[t.Kind()].Name()
	case *types.Pointer:
		return "*" + erased(t.Elem())
	case *types.Slice:
		return "[]" + erased(t.Elem())
	case *types.Array:
		return "[N]" + erased(t.Elem())
	case *types.Map:
		return "map[" + erased(t.Key()) + "]" + erased(t.Elem())
	default:
		return strings.TrimPrefix(fmt.Sprintf("%T", t), "*types.")
	}
}

// short names a type for messages.
func short(t types.Type) string {
	return types.TypeString(t, func(*types.Package) string { return "" })
}
