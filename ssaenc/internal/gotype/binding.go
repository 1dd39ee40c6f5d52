package gotype

import (
	"go/types"
	"maps"
	"reflect"
	"slices"
	"strings"
)

// Match returns the binding that makes pattern t, as far as their type arguments show it.
func Match(pattern, t types.Type, b Binding) Binding {
	if param, ok := types.Unalias(pattern).(*types.TypeParam); ok {
		b[param] = t
	} else if patterns, ts := Parts(pattern), Parts(t); len(patterns) == len(ts) {
		for i := range ts {
			Match(patterns[i], ts[i], b)
		}
	}
	return b
}

// MayCoincide reports whether some type arguments could make a and b one type.
func MayCoincide(a, b types.Type) bool {
	a, b = types.Unalias(a), types.Unalias(b)
	switch {
	case types.IdenticalIgnoreTags(a, b):
		return true
	case isOther(a) || isOther(b):
		return false
	case IsTypeParam(a):
		return !Mentions(b, func(t types.Type) bool { return t == a })
	case IsTypeParam(b):
		return MayCoincide(b, a)
	case reflect.TypeOf(a) != reflect.TypeOf(b) || Named(a) != nil && Named(a).Origin() != Named(b).Origin():
		return false
	case Named(a) == nil && Is[*types.Interface](a):
		return Mentions(a, IsTypeParam) || Mentions(b, IsTypeParam)
	}
	as, bs := Parts(a), Parts(b)
	for i := range as {
		if len(as) != len(bs) || !MayCoincide(as[i], bs[i]) {
			return false
		}
	}
	return len(as) > 0 && (Mentions(a, IsTypeParam) || Mentions(b, IsTypeParam))
}

// A Binding gives type parameters their arguments.
type Binding map[*types.TypeParam]types.Type

// Bind pairs parameters with arguments.
func Bind(params *types.TypeParamList, args []types.Type) Binding {
	b := Binding{}
	for i := range min(params.Len(), len(args)) {
		b[params.At(i)] = args[i]
	}
	return b
}

// Instance returns a named type with its own parameters for arguments, if it has none.
func Instance(t *types.Named) *types.Named {
	if t.TypeParams().Len() == 0 || t.TypeArgs() != nil {
		return t
	}
	inst, _ := types.Instantiate(nil, t, Parts(t), false)
	return inst.(*types.Named)
}

// Apply returns t with the arguments for the parameters.
func (b Binding) Apply(t types.Type) types.Type {
	t = types.Unalias(t)
	if n := Named(t); n != nil {
		t = Instance(n)
	}
	if len(b) == 0 || !Mentions(t, IsTypeParam) {
		return t
	}
	if param, ok := t.(*types.TypeParam); ok && b[param] != nil {
		return b[param]
	}
	return rebuild(t, b.Apply, true)
}

// WithoutTags returns t without the tags of its struct literals, which a conversion may change.
func WithoutTags(t types.Type) types.Type {
	if t = types.Unalias(t); Named(t) != nil || !Mentions(t, func(u types.Type) bool { return Named(u) == nil && Is[*types.Struct](u) }) {
		return t
	}
	return rebuild(t, WithoutTags, false)
}

// rebuild returns t with other parts.
func rebuild(t types.Type, change func(types.Type) types.Type, keepTags bool) types.Type {
	ps := Parts(t)
	for i, p := range ps {
		ps[i] = change(p)
	}
	switch t := t.(type) {
	case *types.Interface:
		methods := make([]*types.Func, len(ps))
		for i, p := range ps {
			methods[i] = types.NewFunc(t.Method(i).Pos(), t.Method(i).Pkg(), t.Method(i).Name(), p.(*types.Signature))
		}
		return types.NewInterfaceType(methods, nil).Complete()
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
		if !keepTags {
			tags = nil
		}
		return types.NewStruct(fields, tags)
	case *types.Tuple:
		return Tuple(ps)
	case *types.Signature:
		n := t.Params().Len()
		return types.NewSignatureType(nil, nil, nil, Tuple(ps[:n]), Tuple(ps[n:]), t.Variadic())
	}
	return t
}

// Tuple returns the tuple of some types.
func Tuple(ts []types.Type) *types.Tuple {
	vars := make([]*types.Var, len(ts))
	for i, t := range ts {
		vars[i] = types.NewParam(0, nil, "", t)
	}
	return types.NewTuple(vars...)
}

// Unify returns the arguments for some type parameters that make pattern t, if there are any.
func Unify(pattern, t types.Type, params []types.Type) (Binding, bool) {
	b := Match(pattern, t, Binding{})
	if Named(pattern) != nil && Named(t) != nil && Origin(pattern) != Origin(t) {
		b = Match(Under(pattern), Under(t), Binding{})
	}
	maps.DeleteFunc(b, func(param *types.TypeParam, _ types.Type) bool { return !slices.Contains(params, types.Type(param)) })
	return b, MayCoincide(Under(b.Apply(pattern)), Under(t))
}

const otherPrefix = "another "

// Other returns a type parameter like param that stands for each type but those that are in use.
func Other(param *types.TypeParam) *types.TypeParam {
	return types.NewTypeParam(types.NewTypeName(param.Obj().Pos(), param.Obj().Pkg(), otherPrefix+param.Obj().Name(), nil), param.Constraint())
}

func isOther(t types.Type) bool {
	param, ok := t.(*types.TypeParam)
	return ok && strings.HasPrefix(param.Obj().Name(), otherPrefix)
}

// MentionsOther reports whether t is written with a type parameter that Other has made.
func MentionsOther(t types.Type) bool { return Mentions(t, isOther) }
