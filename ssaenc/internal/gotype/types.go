package gotype

import (
	"go/types"
)

// Under returns the underlying type of t, or the one that all types of a type parameter share.
// A type parameter that has none is returned as it is.
func Under(t types.Type) types.Type {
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

func Is[T types.Type](t types.Type) bool {
	_, ok := Under(t).(T)
	return ok
}

// Elem returns what a pointer points to, or what a slice, array or map holds.
func Elem(t types.Type) types.Type { return Under(t).(interface{ Elem() types.Type }).Elem() }

func BasicInfo(t types.Type) types.BasicInfo {
	if b, ok := Under(t).(*types.Basic); ok {
		return b.Info()
	}
	return 0
}

func Named(t types.Type) *types.Named {
	n, _ := types.Unalias(t).(*types.Named)
	return n
}

// FieldType returns the type at a path of field indices.
func FieldType(t types.Type, path []int) types.Type {
	for _, i := range path {
		t = Under(t).(*types.Struct).Field(i).Type()
	}
	return t
}

// Parts returns the types that t is written with; for a named type, its type arguments.
func Parts(t types.Type) (list []types.Type) {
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
		return append(Parts(t.Params()), Parts(t.Results())...)
	}
	return list
}

// Mentions reports whether t is written with a type for which test holds.
func Mentions(t types.Type, test func(types.Type) bool) bool {
	if test(types.Unalias(t)) {
		return true
	}
	for _, part := range Parts(t) {
		if Mentions(part, test) {
			return true
		}
	}
	return false
}

func IsTypeParam(t types.Type) bool {
	_, ok := types.Unalias(t).(*types.TypeParam)
	return ok
}

func IsUnsafePointer(t types.Type) bool {
	b, ok := Under(t).(*types.Basic)
	return ok && b.Kind() == types.UnsafePointer
}

// Nested calls yield for t and each type that a t holds by value.
func Nested(t types.Type, yield func(types.Type)) {
	yield(t)
	switch u := Under(t).(type) {
	case *types.Struct:
		for f := range u.Fields() {
			Nested(f.Type(), yield)
		}
	case *types.Array:
		Nested(u.Elem(), yield)
	}
}

func IsEmptyInterface(t types.Type) bool {
	i, ok := t.Underlying().(*types.Interface)
	return ok && i.NumMethods() == 0
}

// StoredAs returns the type by which variables of type t are told from others: pointers to
// types that are no structs can be converted freely, and seldom name anything of ours.
func StoredAs(t types.Type) types.Type {
	if t = types.Unalias(t); Is[*types.Struct](t) {
		return t
	}
	return Under(t)
}

func Identical(t types.Type) func(types.Type) bool {
	return func(u types.Type) bool { return types.Identical(t, u) }
}

func Origin(t types.Type) *types.TypeName {
	if n := Named(t); n != nil {
		return n.Origin().Obj()
	}
	return nil
}
