package interp

import (
	"go/token"
	"go/types"

	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
)

var (
	errorType  = types.Universe.Lookup("error").Type()
	anyType    = types.Universe.Lookup("any").Type()
	stringType = types.Typ[types.String]

	// madeError is the type of the errors of fmt.Errorf. Its values point to a madeErrorParts.
	madeError      = declare("madeError", map[string][]types.Type{"Error": {stringType}, "Unwrap": {errorType}})
	madeErrorParts = types.NewStruct([]*types.Var{types.NewField(0, nil, "Text", stringType, false), types.NewField(0, nil, "Cause", errorType, false)}, nil)
	// runtimeError is the type of the values with which the runtime panics. Its values are Strings that say roughly why.
	runtimeError = declare("runtimeError", map[string][]types.Type{"Error": {stringType}, "RuntimeError": nil})
)

// declare returns a type that has methods without parameters, and with the given results.
func declare(name string, methods map[string][]types.Type) types.Type {
	t := types.NewNamed(types.NewTypeName(token.NoPos, types.NewPackage("reachvet/runtime", "runtime"), name, nil), types.Typ[types.Uintptr], nil)
	for method, results := range methods {
		recv := types.NewParam(token.NoPos, nil, "", t)
		t.AddMethod(types.NewFunc(token.NoPos, t.Obj().Pkg(), method, types.NewSignatureType(recv, nil, nil, nil, gotype.Tuple(results), false)))
	}
	return t
}

func errorMethod(name string) *Func {
	return &Func{native: func(f *Frame) Record {
		parts, made := f.Args[0].(*Cell)
		switch {
		case name == "RuntimeError":
			return nil
		case !made:
			return Record{Unknown{"the text of a runtime error"}}
		case name == "Error":
			return Record{parts.Parts[0].Get(Now)}
		}
		return Record{parts.Parts[1].Get(Now)}
	}}
}

func (m *Machine) newError(text Value, cause Iface) Iface {
	c := m.newCell(madeErrorParts, nil, true)
	m.Set(c, Record{text, cause})
	return Iface{madeError, c}
}

func throwRuntime(why string) { throw(Iface{runtimeError, String(why)}) }

func throw(v Iface) {
	if v.Type == nil {
		throwRuntime("panic called with nil argument")
	}
	panic(&PanicError{Value: v})
}

// inChain reports whether test holds of err, or of an error that it wraps.
func (f *Frame) inChain(v Value, test func(Iface) bool) bool {
	switch err := As[Iface](v); {
	case err.Type == nil:
	case test(err):
		return true
	case hasMethod(err.Type, "Unwrap", errorType):
		return f.inChain(f.callMethod(err, "Unwrap")[0], test)
	case hasMethod(err.Type, "Unwrap", types.NewSlice(errorType)):
		for _, cause := range f.m.elements(As[Slice](f.callMethod(err, "Unwrap")[0])) {
			if f.inChain(cause, test) {
				return true
			}
		}
	}
	return false
}

func errorsIs(f *Frame) Record {
	target := As[Iface](f.Args[1])
	if target.Type == nil {
		return Record{Bool(As[Iface](f.Args[0]).Type == nil)}
	}
	return Record{Bool(f.inChain(f.Args[0], func(err Iface) bool {
		return isComparable(target.Type) && f.m.Equal(err, target, errorType) ||
			hasMethod(err.Type, "Is", errorType, types.Typ[types.Bool]) && bool(As[Bool](f.callMethod(err, "Is", target)[0]))
	}))}
}

func errorsAs(f *Frame) Record {
	target := As[Iface](f.Args[1])
	if c, _ := target.Value.(*Cell); c == nil || !is[*types.Pointer](target.Type) {
		Stick("it passes errors.As no pointer")
	}
	return Record{Bool(f.inChain(f.Args[0], func(err Iface) bool {
		if t := elem(target.Type); hasType(err, t) {
			f.m.store(target.Value.(*Cell), f.m.assert(err, t, false))
			return true
		}
		return hasMethod(err.Type, "As", anyType, types.Typ[types.Bool]) && bool(As[Bool](f.callMethod(err, "As", target)[0]))
	}))}
}
