package gotype

import (
	"fmt"
	"go/types"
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
	case types.Identical(a, b):
		return true
	case IsTypeParam(a):
		return !Mentions(b, func(t types.Type) bool { return t == a })
	case IsTypeParam(b):
		return MayCoincide(b, a)
	case fmt.Sprintf("%T", a) != fmt.Sprintf("%T", b) || Named(a) != nil && Named(a).Origin() != Named(b).Origin():
		return false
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
	ps := Parts(t)
	for i, p := range ps {
		ps[i] = b.Apply(p)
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
		return Tuple(ps)
	case *types.Signature:
		n := t.Params().Len()
		return types.NewSignatureType(nil, nil, nil, Tuple(ps[:n]), Tuple(ps[n:]), t.Variadic())
	}
	return t
}

func Tuple(ts []types.Type) *types.Tuple {
	vars := make([]*types.Var, len(ts))
	for i, t := range ts {
		vars[i] = types.NewParam(0, nil, "", t)
	}
	return types.NewTuple(vars...)
}
