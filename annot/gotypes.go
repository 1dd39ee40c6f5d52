package annot

import (
	"go/types"
	"slices"
)

var (
	boolType = types.Typ[types.Bool]
	intType  = types.Typ[types.Int]
)

// identical is types.Identical, which does not know sets.
func identical(a, b types.Type) bool {
	s, aIsSet := a.(*Set)
	t, bIsSet := b.(*Set)
	if aIsSet || bIsSet {
		return aIsSet && bIsSet && types.Identical(s.Elem, t.Elem)
	}
	return types.Identical(a, b)
}

func is[T any](v any) bool {
	_, ok := v.(T)
	return ok
}

func isTypeParam(t types.Type) bool { return is[*types.TypeParam](types.Unalias(t)) }

func isInterface(t types.Type) bool { return is[*types.Interface](t.Underlying()) && !isTypeParam(t) }

// shapes returns the underlying types that t can have: one, unless it is a type parameter. It is
// empty for a type parameter that may be anything.
func shapes(t types.Type) []types.Type {
	if isTypeParam(t) {
		return constraintShapes(t.Underlying())
	}
	return []types.Type{t.Underlying()}
}

func constraintShapes(t types.Type) []types.Type {
	var list []types.Type
	switch t := t.Underlying().(type) {
	case *types.Interface:
		for embedded := range t.EmbeddedTypes() {
			if narrower := constraintShapes(embedded); list == nil {
				list = narrower
			} else if narrower != nil {
				list = slices.DeleteFunc(list, func(a types.Type) bool {
					return !slices.ContainsFunc(narrower, func(b types.Type) bool { return types.Identical(a, b) })
				})
			}
		}
	case *types.Union:
		for term := range t.Terms() {
			some := constraintShapes(term.Type())
			if some == nil {
				return nil
			}
			list = append(list, some...)
		}
	default:
		list = append(list, t)
	}
	return list
}

// core returns the one underlying type that t can have, or else t.
func core(t types.Type) types.Type {
	if list := shapes(t); len(list) == 1 {
		return list[0]
	}
	return t
}

// isBasic reports whether every value of t is of a basic type with one of the properties.
func isBasic(t types.Type, properties types.BasicInfo) bool {
	list := shapes(t)
	return len(list) > 0 && !slices.ContainsFunc(list, func(shape types.Type) bool {
		basic, ok := shape.(*types.Basic)
		return !ok || basic.Info()&properties == 0
	})
}

func isUntyped(t types.Type) bool {
	basic, ok := t.(*types.Basic)
	return ok && basic.Info()&types.IsUntyped != 0
}

func hasNil(t types.Type) bool {
	switch t := core(t).(type) {
	case *types.Pointer, *types.Slice, *types.Map, *types.Chan, *types.Signature, *types.Interface:
		return true
	case *types.Basic:
		return t.Kind() == types.UnsafePointer
	}
	return false
}

// pointee returns what t points to, or nil if it is no pointer.
func pointee(t types.Type) types.Type {
	if p, ok := core(t).(*types.Pointer); ok {
		return types.Unalias(p.Elem())
	}
	return nil
}

// indirect returns what t points to, or t if it is no pointer.
func indirect(t types.Type) types.Type {
	if elem := pointee(t); elem != nil {
		return elem
	}
	return types.Unalias(t)
}

func isStructPointer(t types.Type) bool {
	elem := pointee(t)
	return elem != nil && is[*types.Struct](elem.Underlying())
}

// contents returns the key and element types of an array, slice or map; each is nil if there is none.
func contents(t types.Type) (key, elem types.Type) {
	switch t := core(t).(type) {
	case *types.Array:
		return nil, t.Elem()
	case *types.Slice:
		return nil, t.Elem()
	case *types.Map:
		return t.Key(), t.Elem()
	}
	return nil, nil
}

func typeArgs(t *types.Named) []types.Type { return slices.Collect(t.TypeArgs().Types()) }

func sameTypeArgs(a, b *types.Named) bool {
	return slices.EqualFunc(typeArgs(a), typeArgs(b), identical)
}

// instance returns the named type with the given arguments, which are as many as its parameters.
func instance(name *types.TypeName, args []types.Type) *types.Named {
	origin := name.Type().(*types.Named)
	if len(args) == 0 {
		return origin
	}
	t, _ := types.Instantiate(nil, origin, args, false) // without validation there is no error
	return t.(*types.Named)
}

// ownInstance returns the named type with its own parameters as arguments, as its fields refer to it.
func ownInstance(name *types.TypeName) *types.Named {
	var args []types.Type
	for param := range name.Type().(*types.Named).TypeParams().TypeParams() {
		args = append(args, param)
	}
	return instance(name, args)
}

// substitute replaces type parameters in a type that a directive can spell.
func substitute(t types.Type, args map[*types.TypeParam]types.Type) types.Type {
	switch t := types.Unalias(t).(type) {
	case *types.TypeParam:
		if arg, ok := args[t]; ok {
			return arg
		}
	case *Set:
		return &Set{Elem: substitute(t.Elem, args)}
	case *types.Pointer:
		return types.NewPointer(substitute(t.Elem(), args))
	case *types.Slice:
		return types.NewSlice(substitute(t.Elem(), args))
	case *types.Array:
		return types.NewArray(substitute(t.Elem(), args), t.Len())
	case *types.Map:
		return types.NewMap(substitute(t.Key(), args), substitute(t.Elem(), args))
	case *types.Named:
		list := typeArgs(t)
		for i, arg := range list {
			list[i] = substitute(arg, args)
		}
		return instance(t.Obj(), list)
	}
	return t
}

// fieldNames lists the fields of a struct, or of one that t points to, and those promoted one level.
func fieldNames(t types.Type) []string {
	var names []string
	for _, field := range fieldsOf(t) {
		names = append(names, field.Name())
		if field.Embedded() {
			for _, promoted := range fieldsOf(field.Type()) {
				names = append(names, promoted.Name())
			}
		}
	}
	return names
}

// fieldsOf returns the fields of a struct, or of one that t points to.
func fieldsOf(t types.Type) []*types.Var {
	if s, ok := indirect(t).Underlying().(*types.Struct); ok {
		return slices.Collect(s.Fields())
	}
	return nil
}

// describe spells a type as the package being read would.
func (r *reader) describe(t types.Type) string {
	if set, ok := t.(*Set); ok {
		return "set[" + r.describe(set.Elem) + "]"
	}
	return types.TypeString(t, func(pkg *types.Package) string {
		if pkg == r.pkg {
			return ""
		}
		return pkg.Name()
	})
}

// samePackage compares by path: what export data lacks of a package may have been made in another of that path.
func samePackage(a, b *types.Package) bool {
	return a == b || a != nil && b != nil && a.Path() == b.Path()
}
