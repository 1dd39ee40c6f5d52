package gotype

import (
	"fmt"
	"go/types"
	"strings"
)

// ObjectName returns the import path and the name of a package-level object.
func ObjectName(obj types.Object) string {
	if obj.Pkg() == nil {
		return obj.Name()
	}
	return obj.Pkg().Path() + "." + obj.Name()
}

// ReceiverOf returns the named type that fn is a method of, or nil.
func ReceiverOf(fn *types.Func) *types.Named {
	recv := fn.Signature().Recv()
	if recv == nil {
		return nil
	}
	if ptr, ok := types.Unalias(recv.Type()).(*types.Pointer); ok {
		return Named(ptr.Elem())
	}
	return Named(recv.Type())
}

// FuncName names a function in every package alike: "sync.Mutex.Lock".
func FuncName(fn *types.Func) string {
	if recv := ReceiverOf(fn); recv != nil {
		return ObjectName(recv.Obj()) + "." + fn.Name()
	}
	return ObjectName(fn)
}

// Erased names a type in every package alike. Type arguments are left out, and a type parameter is "?".
func Erased(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		return ObjectName(t.Obj())
	case *types.TypeParam:
		return "?"
	case *types.Basic:
		return types.Typ[t.Kind()].Name()
	case *types.Pointer:
		return "*" + Erased(t.Elem())
	case *types.Slice:
		return "[]" + Erased(t.Elem())
	case *types.Array:
		return "[N]" + Erased(t.Elem())
	case *types.Map:
		return "map[" + Erased(t.Key()) + "]" + Erased(t.Elem())
	default:
		return strings.TrimPrefix(fmt.Sprintf("%T", t), "*types.")
	}
}

// Short names a type for messages.
func Short(t types.Type) string {
	return types.TypeString(t, func(*types.Package) string { return "" })
}

func ZeroText(t types.Type) string {
	switch info := BasicInfo(t); {
	case info&types.IsBoolean != 0:
		return "false"
	case info&types.IsString != 0:
		return `""`
	case info != 0:
		return "0"
	case Is[*types.Pointer](t):
		return "nil"
	}
	return ""
}
