package effects

import (
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
	"github.com/reachvet/reachvet/ssaenc/internal/source"
)

// This file is about the methods that are called in passing, such as Error and String. To take each call of one
// for unknown code would leave little proved, so those that can be seen are looked at and the rest are assumed.

// isObserver reports whether m is one of the methods of an error or a context.
func isObserver(m *types.Func) bool { return m.Pkg() == nil || m.Pkg().Path() == "context" }

// observe adds the effects of every method of this name that the package can see, on a type that may be an iface.
// The others are assumed to leave nodes alone.
func (f *frame) observe(name string, iface types.Type) {
	f.e.Traits |= trusts
	f.noteTrust()
	fits := func(t types.Type) bool {
		named := gotype.Origin(gotype.Deref(t))
		return iface == nil || gotype.MayImplement(types.NewPointer(gotype.Deref(t)), iface) || named != nil && f.embedded[gotype.ObjectName(named)]
	}
	for _, in := range f.methodsNamed(name) {
		if fits(inputTypes(in)[0]) {
			obliges := f.e.Traits & Obliges
			for _, result := range f.invoke(in, f.anyArguments(in), directly, true) {
				f.keep(result)
			}
			if c := f.ContractOf(in.fn); c != nil && source.Demands(c) {
				f.e.Traits = f.e.Traits&^Obliges | obliges // the audit lists its precondition
			}
		}
	}
	for _, t := range f.boxedPlain {
		if m, ok := f.MethodOf(t, types.NewFunc(0, nil, name, nil)); ok && m.Code != nil && fits(t) {
			f.callMethod(m, t, unknown)
		}
	}
	for _, fact := range f.imports {
		if slices.Contains(fact.Active, name) {
			f.e.Traits |= CallsUnknown
		}
	}
}

// observeHooks adds the effects of the package's function values that a standard package may have been left to call:
// those that take one of its types.
func (f *frame) observeHooks(typeName string) {
	f.dependOnEscapes()
	isIt := func(t types.Type) bool { return gotype.IsNamed(t, typeName) }
	for _, fn := range slices.Clone(f.escaped) {
		if f.IsOwn(fn) && gotype.Mentions(fn.Signature.Params(), isIt) && f.summarize(&f.instance(fn, nil).entered, f.node).WritesOld() {
			f.e.Traits |= CallsUnknown
		}
	}
}

// isHiddenMethod reports whether fn is a method that importers may call and yet not find, as export data leaves out its type.
func isHiddenMethod(fn *ssa.Function) bool {
	obj, ok := fn.Object().(*types.Func)
	return ok && obj.Exported() && gotype.ReceiverOf(obj) != nil && !gotype.ReceiverOf(obj).Obj().Exported()
}

// findBoxes looks at what the package puts in interfaces.
func (a *Analysis) findBoxes() {
	for _, fn := range a.Funcs {
		source.Instructions(fn, func(instr ssa.Instruction) {
			box, ok := instr.(*ssa.MakeInterface)
			if !ok || isOnlyInspected(box) {
				return
			}
			t := box.X.Type()
			if gotype.Mentions(t, a.IsAnnotated) || gotype.Is[*types.Pointer](t) && !gotype.Is[*types.Struct](gotype.Elem(t)) {
				a.storesBoxes = true
			}
			named := gotype.Origin(gotype.Deref(t))
			if named != nil && !a.AwareOf(named.Pkg()) && (!a.IsStandard(named.Pkg()) || gotype.Is[*types.Signature](t)) &&
				!gotype.Mentions(t, gotype.IsTypeParam) && !slices.ContainsFunc(a.boxedPlain, func(u types.Type) bool { return types.Identical(t, u) }) {
				a.boxedPlain = append(a.boxedPlain, t)
			}
		})
	}
}

// isOnlyInspected reports whether v is made only to be printed, encoded or sorted.
func isOnlyInspected(v ssa.Value) bool {
	return !slices.ContainsFunc(*v.Referrers(), func(use ssa.Instruction) bool {
		switch use := use.(type) {
		case *ssa.Call:
			pkg, _, _ := strings.Cut(source.CalleeName(use.Common()), ".")
			return !within(pkg, "fmt", "encoding", "sort", "errors", "testing") && !strings.HasPrefix(source.CalleeName(use.Common()), "log.Print")
		case *ssa.Store:
			array, ok := source.Base(use.Addr).(*ssa.Alloc)
			return !ok || array.Comment != "varargs" || slices.ContainsFunc(*array.Referrers(), func(user ssa.Instruction) bool {
				spread, ok := user.(*ssa.Slice)
				return ok && !isOnlyInspected(spread)
			})
		}
		return true
	})
}

// methodsNamed returns the methods of the aware packages' types that have the given name.
func (a *Analysis) methodsNamed(name string) []*instance {
	if list, ok := a.observers[name]; ok {
		return list
	}
	var list []*instance
	for _, fn := range slices.Concat(a.Methods[name], a.ImportedMethods(name)) {
		list = append(list, a.instance(fn, nil))
	}
	a.observers[name] = list
	return list
}
