package ssaenc

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// A local is a variable whose address is used only to read it, assign to it and capture it.
type local struct {
	stores []*ssa.Store // to the whole of it
	loads  []*ssa.UnOp
	// partly reports that a part of it is assigned to.
	partly bool
	// writers are the function literals that assign to it.
	writers []*ssa.Function
}

// flow says where values go within a package, as far as local variables carry them.
type flow struct {
	locals map[*ssa.Alloc]*local
	// captured gives the variable that a function literal's free variable is.
	captured map[*ssa.FreeVar]ssa.Value
	// escapes holds the functions that can be called in ways that lowering does not follow.
	escapes map[*ssa.Function]bool
}

func instructions(fn *ssa.Function, yield func(ssa.Instruction)) {
	for _, b := range fn.Blocks {
		for _, instr := range b.Instrs {
			yield(instr)
		}
	}
}

func (p *Package) findFlow() {
	p.flow = flow{map[*ssa.Alloc]*local{}, map[*ssa.FreeVar]ssa.Value{}, map[*ssa.Function]bool{}}
	all := slices.Clone(p.funcs)
	for _, member := range p.models.Members {
		if fn, ok := member.(*ssa.Function); ok {
			all = append(append(all, fn), fn.AnonFuncs...)
		}
	}
	for _, fn := range all {
		instructions(fn, func(instr ssa.Instruction) {
			switch instr := instr.(type) {
			case *ssa.MakeClosure:
				if literal := instr.Fn.(*ssa.Function); literal.Parent() != nil {
					for i, v := range literal.FreeVars {
						p.captured[v] = instr.Bindings[i]
					}
				}
			case *ssa.Alloc:
				if l := new(local); l.follow(instr, instr, true) {
					p.locals[instr] = l
				}
			}
		})
	}
	for again := true; again; {
		known := len(p.escapes) - len(p.locals)
		for _, fn := range p.funcs {
			instructions(fn, p.findEscapes)
		}
		for alloc, l := range p.locals {
			if slices.ContainsFunc(l.writers, p.runsUnseen) {
				delete(p.locals, alloc)
			}
		}
		again = len(p.escapes)-len(p.locals) != known
	}
}

// runsUnseen reports whether fn, or a function literal around it, escapes.
func (f *flow) runsUnseen(fn *ssa.Function) bool {
	return fn.Parent() != nil && (f.escapes[fn] || f.runsUnseen(fn.Parent()))
}

// follow records the uses of an address in alloc, and reports whether they are all a local's.
func (l *local) follow(alloc *ssa.Alloc, addr ssa.Value, whole bool) bool {
	for _, use := range *addr.Referrers() {
		switch use := use.(type) {
		case *ssa.UnOp:
			if whole {
				l.loads = append(l.loads, use)
			}
		case *ssa.Store:
			if use.Val == addr {
				return false
			}
			if l.partly = l.partly || !whole; whole {
				l.stores = append(l.stores, use)
			}
			if use.Parent() != alloc.Parent() {
				l.writers = append(l.writers, use.Parent())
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

// localAt returns the local that addr is the address of, or nil.
func (f *flow) localAt(addr ssa.Value) *local {
	switch addr := addr.(type) {
	case *ssa.Alloc:
		return f.locals[addr]
	case *ssa.FreeVar:
		return f.localAt(f.captured[addr])
	}
	return nil
}

// source follows v back through conversions, and through locals that are assigned once.
func (f *flow) source(v ssa.Value) ssa.Value {
	for range 32 {
		switch u := v.(type) {
		case *ssa.ChangeType:
			v = u.X
		case *ssa.ChangeInterface:
			v = u.X
		case *ssa.UnOp:
			l := f.localAt(u.X)
			if u.Op != token.MUL || l == nil || len(l.stores) != 1 || l.partly {
				return v
			}
			v = l.stores[0].Val
		default:
			return v
		}
	}
	return v
}

// callee returns the function that v evidently is, or nil.
func (f *flow) callee(v ssa.Value) *ssa.Function {
	switch v := f.source(v).(type) {
	case *ssa.Function:
		return v
	case *ssa.MakeClosure:
		return v.Fn.(*ssa.Function)
	}
	return nil
}

// declared returns the function in the source that fn is an instance or a wrapper of.
func (p *Package) declared(fn *ssa.Function) *ssa.Function {
	if obj, ok := fn.Object().(*types.Func); ok {
		if decl := p.prog.FuncValue(obj.Origin()); decl != nil {
			return decl
		}
	}
	return fn
}

func (p *Package) findEscapes(instr ssa.Instruction) {
	if closure, ok := instr.(*ssa.MakeClosure); ok {
		fn := closure.Fn.(*ssa.Function)
		if fn.Synthetic != rangeBody && p.leaks(closure, map[ssa.Value]bool{}) {
			p.escapes[p.declared(fn)] = true
		}
		return
	}
	for _, operand := range instr.Operands(nil) {
		if fn, ok := (*operand).(*ssa.Function); ok && fn.Synthetic != rangeBody && p.leaksAt(fn, instr, map[ssa.Value]bool{}) {
			p.escapes[p.declared(fn)] = true
		}
	}
}

// rangeBody is how go/ssa describes the function that it makes of the body of a range over a function.
const rangeBody = "range-over-func yield"

// leaks reports whether the function value v can get anywhere but to a call that lowering follows.
func (p *Package) leaks(v ssa.Value, seen map[ssa.Value]bool) bool {
	if seen[v] {
		return false
	}
	seen[v] = true
	return slices.ContainsFunc(*v.Referrers(), func(use ssa.Instruction) bool { return p.leaksAt(v, use, seen) })
}

func (p *Package) leaksAt(v ssa.Value, use ssa.Instruction, seen map[ssa.Value]bool) bool {
	switch use := use.(type) {
	case *ssa.BinOp:
		return false
	case *ssa.ChangeType:
		return p.leaks(use, seen)
	case *ssa.Store:
		l := p.localAt(use.Addr)
		if _, captured := use.Addr.(*ssa.FreeVar); l == nil || captured || len(l.stores) != 1 || inCycle(use.Block()) && !declaredIn(use) {
			return true
		}
		return slices.ContainsFunc(l.loads, func(load *ssa.UnOp) bool {
			return load.Parent() != use.Parent() && p.runsUnseen(load.Parent()) || p.leaks(load, seen)
		})
	case ssa.CallInstruction:
		call := use.Common()
		if _, started := use.(*ssa.Go); started {
			return !p.handsOver(call)
		}
		callee := p.callee(call.Value)
		for i, arg := range call.Args {
			if arg == v && !p.keepsInSight(callee, i, v, seen) {
				return true
			}
		}
		return false
	}
	return true
}

// keepsInSight reports whether callee does nothing with its function argument i but call it.
func (p *Package) keepsInSight(callee *ssa.Function, i int, arg ssa.Value, seen map[ssa.Value]bool) bool {
	if callee == nil {
		return false
	}
	obj, _ := callee.Object().(*types.Func)
	switch decl := p.declared(callee); {
	case obj != nil && p.marker.marks[obj] != nil:
		return true
	case obj != nil && funcName(obj) == "sync.WaitGroup.Go":
		return p.handsOver(&ssa.CallCommon{Value: arg})
	case obj != nil && callsBackAtOnce(obj):
		return true
	case decl.Blocks == nil || p.hasContract(decl) || len(callee.FreeVars) != len(decl.FreeVars):
		return false
	default:
		return !p.leaks(decl.Params[i], seen)
	}
}

// declaredIn reports whether a store is to a variable of its own block, which is new each time round.
func declaredIn(store *ssa.Store) bool {
	alloc, ok := store.Addr.(*ssa.Alloc)
	return ok && alloc.Block() == store.Block()
}

// inCycle reports whether b can run again after it has run.
func inCycle(b *ssa.BasicBlock) bool {
	seen := map[*ssa.BasicBlock]bool{}
	for todo := slices.Clone(b.Succs); len(todo) > 0; todo = todo[1:] {
		if next := todo[0]; !seen[next] {
			seen[next], todo = true, append(todo, next.Succs...)
		}
	}
	return seen[b]
}

// isNew reports whether the pointer, slice or map v is nil or names only what this call has allocated.
func (f *flow) isNew(v ssa.Value, assumed map[*local]bool) bool {
	switch v := v.(type) {
	case *ssa.Alloc, *ssa.MakeSlice, *ssa.MakeMap, *ssa.Const:
		return true
	case *ssa.FieldAddr:
		return f.isNew(v.X, assumed)
	case *ssa.IndexAddr:
		return f.isNew(v.X, assumed)
	case *ssa.Slice:
		return f.isNew(v.X, assumed)
	case *ssa.ChangeType:
		return f.isNew(v.X, assumed)
	case *ssa.UnOp:
		alloc, _ := v.X.(*ssa.Alloc)
		l := f.locals[alloc]
		if v.Op != token.MUL || l == nil || len(l.writers) > 0 {
			return false
		}
		if assumed[l] {
			return true
		}
		assumed[l] = true
		return !slices.ContainsFunc(l.stores, func(s *ssa.Store) bool { return !f.isNew(s.Val, assumed) })
	case *ssa.Call:
		name := calleeName(v.Common())
		return makesNew[name] || reusesFirst[name] && f.isNew(v.Call.Args[0], assumed)
	}
	return false
}

var (
	// makesNew functions return new storage, and reusesFirst ones that of their first argument or new storage.
	makesNew    = words(`slices.Clone slices.Collect slices.Sorted slices.SortedFunc slices.Concat maps.Clone`)
	reusesFirst = words(`append slices.AppendSeq slices.Delete slices.DeleteFunc slices.Insert slices.Grow slices.Clip slices.Compact`)
)

// calleeName returns the name of the built-in or declared function that is called, or "".
func calleeName(call *ssa.CallCommon) string {
	switch v := call.Value.(type) {
	case *ssa.Builtin:
		return v.Name()
	case *ssa.Function:
		if obj, ok := v.Object().(*types.Func); ok && !call.IsInvoke() {
			return funcName(obj)
		}
	}
	return ""
}
