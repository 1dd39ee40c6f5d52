package source

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
)

// A Local is a variable whose address is used only to read it, assign to it and capture it.
type Local struct {
	Stores []*ssa.Store // to the whole of it
	Loads  []*ssa.UnOp
	// partly reports that a part of it is assigned to.
	partly bool
	// Writers are the function literals that assign to it.
	Writers []*ssa.Function
}

// flow says where values go within a package, as far as local variables carry them.
type flow struct {
	Locals map[*ssa.Alloc]*Local
	// captured gives the variable that a function literal's free variable is.
	captured map[*ssa.FreeVar]ssa.Value
}

func Instructions(fn *ssa.Function, yield func(ssa.Instruction)) {
	for _, b := range fn.Blocks {
		for _, instr := range b.Instrs {
			yield(instr)
		}
	}
}

func (p *Program) FindFlow() {
	p.flow = flow{map[*ssa.Alloc]*Local{}, map[*ssa.FreeVar]ssa.Value{}}
	all := slices.Clone(p.Funcs)
	for _, member := range p.Models.Members {
		if fn, ok := member.(*ssa.Function); ok {
			all = append(append(all, fn), fn.AnonFuncs...)
		}
	}
	for _, fn := range all {
		Instructions(fn, func(instr ssa.Instruction) {
			switch instr := instr.(type) {
			case *ssa.MakeClosure:
				if literal := instr.Fn.(*ssa.Function); literal.Parent() != nil {
					for i, v := range literal.FreeVars {
						p.captured[v] = instr.Bindings[i]
					}
				}
			case *ssa.Alloc:
				if l := new(Local); l.follow(instr, instr, true) {
					p.Locals[instr] = l
				}
			}
		})
	}
}

// follow records the uses of an address in alloc, and reports whether they are all a local's.
func (l *Local) follow(alloc *ssa.Alloc, addr ssa.Value, whole bool) bool {
	for _, use := range *addr.Referrers() {
		switch use := use.(type) {
		case *ssa.UnOp:
			if whole {
				l.Loads = append(l.Loads, use)
			}
		case *ssa.Store:
			if use.Val == addr {
				return false
			}
			if l.partly = l.partly || !whole; whole {
				l.Stores = append(l.Stores, use)
			}
			if use.Parent() != alloc.Parent() {
				l.Writers = append(l.Writers, use.Parent())
			}
		case *ssa.FieldAddr, *ssa.IndexAddr:
			if !l.follow(alloc, use.(ssa.Value), false) {
				return false
			}
		case *ssa.MakeClosure:
			literal := use.Fn.(*ssa.Function)
			if literal.Parent() == nil || !l.follow(alloc, literal.FreeVars[slices.Index(use.Bindings, addr)], whole) {
				return false
			}
		default:
			return false
		}
	}
	return true
}

// LocalAt returns the local that addr is the address of, or nil.
func (f *flow) LocalAt(addr ssa.Value) *Local {
	switch addr := addr.(type) {
	case *ssa.Alloc:
		return f.Locals[addr]
	case *ssa.FreeVar:
		return f.LocalAt(f.captured[addr])
	}
	return nil
}

// Source follows v back through conversions, and through locals that are assigned once.
func (f *flow) Source(v ssa.Value) ssa.Value {
	for range 32 {
		switch u := v.(type) {
		case *ssa.ChangeType:
			v = u.X
		case *ssa.ChangeInterface:
			v = u.X
		case *ssa.UnOp:
			l := f.LocalAt(u.X)
			if u.Op != token.MUL || l == nil || len(l.Stores) != 1 || l.partly {
				return v
			}
			v = l.Stores[0].Val
		default:
			return v
		}
	}
	return v
}

// Callee returns the function that v evidently is, or nil.
func (f *flow) Callee(v ssa.Value) *ssa.Function {
	switch v := f.Source(v).(type) {
	case *ssa.Function:
		return v
	case *ssa.MakeClosure:
		return v.Fn.(*ssa.Function)
	}
	return nil
}

// Declared returns the function in the source that fn is an instance or a wrapper of.
func (p *Program) Declared(fn *ssa.Function) *ssa.Function {
	if obj, ok := fn.Object().(*types.Func); ok {
		if decl := p.SSA.FuncValue(obj.Origin()); decl != nil {
			return decl
		}
	}
	return fn
}

// RangeBody is how go/ssa describes the function that it makes of the body of a range over a function.
const RangeBody = "range-over-func yield"

// CalleeName returns the name of the built-in or declared function that is called, or "".
func CalleeName(call *ssa.CallCommon) string {
	switch v := call.Value.(type) {
	case *ssa.Builtin:
		return v.Name()
	case *ssa.Function:
		if obj, ok := v.Object().(*types.Func); ok && !call.IsInvoke() {
			return gotype.FuncName(obj)
		}
	}
	return ""
}

func Outermost(fn *ssa.Function) *ssa.Function {
	for fn.Parent() != nil {
		fn = fn.Parent()
	}
	return fn
}

// Base returns the address that addr is a part of.
func Base(addr ssa.Value) ssa.Value {
	switch a := addr.(type) {
	case *ssa.FieldAddr:
		return Base(a.X)
	case *ssa.IndexAddr:
		if gotype.Is[*types.Pointer](a.X.Type()) {
			return Base(a.X)
		}
	}
	return addr
}
