package effects

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
	"github.com/reachvet/reachvet/ssaenc/internal/source"
)

// runsUnseen reports whether fn, or a function literal around it, escapes.
func (f *Analysis) runsUnseen(fn *ssa.Function) bool {
	return fn.Parent() != nil && (f.Escapes[fn] || f.runsUnseen(fn.Parent()))
}

func (p *Analysis) findEscapes(instr ssa.Instruction) {
	if closure, ok := instr.(*ssa.MakeClosure); ok {
		fn := closure.Fn.(*ssa.Function)
		if fn.Synthetic != source.RangeBody && p.leaks(closure, map[ssa.Value]bool{}) {
			p.Escapes[p.Declared(fn)] = true
		}
		return
	}
	for _, operand := range instr.Operands(nil) {
		if fn, ok := (*operand).(*ssa.Function); ok && fn.Synthetic != source.RangeBody && p.leaksAt(fn, instr, map[ssa.Value]bool{}) {
			p.Escapes[p.Declared(fn)] = true
		}
	}
}

// leaks reports whether the function value v can get anywhere but to a call that lowering follows.
func (p *Analysis) leaks(v ssa.Value, seen map[ssa.Value]bool) bool {
	if seen[v] {
		return false
	}
	seen[v] = true
	return slices.ContainsFunc(*v.Referrers(), func(use ssa.Instruction) bool { return p.leaksAt(v, use, seen) })
}

func (p *Analysis) leaksAt(v ssa.Value, use ssa.Instruction, seen map[ssa.Value]bool) bool {
	switch use := use.(type) {
	case *ssa.BinOp:
		return false
	case *ssa.ChangeType:
		return p.leaks(use, seen)
	case *ssa.Store:
		l := p.LocalAt(use.Addr)
		if _, captured := use.Addr.(*ssa.FreeVar); l == nil || captured || len(l.Stores) != 1 || inCycle(use.Block()) && !declaredIn(use) {
			return true
		}
		return slices.ContainsFunc(l.Loads, func(load *ssa.UnOp) bool {
			return load.Parent() != use.Parent() && p.runsUnseen(load.Parent()) || p.leaks(load, seen)
		})
	case ssa.CallInstruction:
		call := use.Common()
		if _, started := use.(*ssa.Go); started {
			return !p.HandsOver(call)
		}
		callee := p.Callee(call.Value)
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
func (p *Analysis) keepsInSight(callee *ssa.Function, i int, arg ssa.Value, seen map[ssa.Value]bool) bool {
	if callee == nil {
		return false
	}
	obj, _ := callee.Object().(*types.Func)
	switch decl := p.Declared(callee); {
	case obj != nil && p.Marker.Marks[obj] != nil:
		return true
	case obj != nil && gotype.FuncName(obj) == "sync.WaitGroup.Go":
		return p.HandsOver(&ssa.CallCommon{Value: arg})
	case obj != nil && callsBackAtOnce(obj):
		return true
	case decl.Blocks == nil || p.HasContract(decl) || len(callee.FreeVars) != len(decl.FreeVars):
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
func (f *Analysis) isNew(v ssa.Value, assumed map[*source.Local]bool) bool {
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
		l := f.Locals[alloc]
		if v.Op != token.MUL || l == nil || len(l.Writers) > 0 {
			return false
		}
		if assumed[l] {
			return true
		}
		assumed[l] = true
		return !slices.ContainsFunc(l.Stores, func(s *ssa.Store) bool { return !f.isNew(s.Val, assumed) })
	case *ssa.Call:
		name := source.CalleeName(v.Common())
		return makesNew[name] || reusesFirst[name] && f.isNew(v.Call.Args[0], assumed)
	}
	return false
}

var (
	// makesNew functions return new storage, and reusesFirst ones that of their first argument or new storage.
	makesNew    = words(`slices.Clone slices.Collect slices.Sorted slices.SortedFunc slices.Concat maps.Clone`)
	reusesFirst = words(`append slices.AppendSeq slices.Delete slices.DeleteFunc slices.Insert slices.Grow slices.Clip slices.Compact`)
)
