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
	Alloc  *ssa.Alloc
	Stores []*ssa.Store // to the whole of it
	// partly reports that a part of it is assigned to.
	partly bool
	// Writers are the function literals that assign to it.
	Writers []*ssa.Function
}

// follow records the uses of an address in alloc, and reports whether they are all a local's.
func (l *Local) follow(alloc *ssa.Alloc, addr ssa.Value, whole bool) bool {
	for _, use := range *addr.Referrers() {
		switch use := use.(type) {
		case *ssa.UnOp:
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

// findLocals finds the local variables of fn and of its literals.
func (p *Program) findLocals(fn *ssa.Function) {
	Instructions(fn, func(instr ssa.Instruction) {
		switch instr := instr.(type) {
		case *ssa.MakeClosure:
			if literal := instr.Fn.(*ssa.Function); literal.Parent() != nil {
				for i, v := range literal.FreeVars {
					p.captured[v] = instr.Bindings[i]
				}
			}
		case *ssa.Alloc:
			if l := (&Local{Alloc: instr}); l.follow(instr, instr, true) {
				p.locals[instr] = l
			}
		}
	})
	for _, literal := range fn.AnonFuncs {
		p.findLocals(literal)
	}
}

// LocalAt returns the local that addr is the address of, or nil.
func (p *Program) LocalAt(addr ssa.Value) *Local {
	p.mu.RLock()
	defer p.mu.RUnlock()
	for {
		switch a := addr.(type) {
		case *ssa.Alloc:
			return p.locals[a]
		case *ssa.FreeVar:
			addr = p.captured[a]
		default:
			return nil
		}
	}
}

// IsFixed reports whether the variable keeps one value from when a function literal can first see it.
func (l *Local) IsFixed() bool {
	if l.partly || len(l.Writers) > 0 || len(l.Stores) > 1 {
		return false
	}
	if len(l.Stores) == 0 {
		return true
	}
	store := l.Stores[0]
	if store.Block() != l.Alloc.Block() && inCycle(store.Block()) {
		return false
	}
	for _, use := range *l.Alloc.Referrers() {
		// A literal that is the value itself cannot run before it is stored.
		if closure, ok := use.(*ssa.MakeClosure); ok && store.Val != closure && !precedes(store, closure) {
			return false
		}
	}
	return true
}

// precedes reports whether a has run whenever b does.
func precedes(a, b ssa.Instruction) bool {
	if a.Block() != b.Block() {
		return a.Block().Dominates(b.Block())
	}
	return slices.Index(a.Block().Instrs, a) < slices.Index(a.Block().Instrs, b)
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

// Source follows v back through conversions, and through locals that are assigned once.
func (p *Program) Source(v ssa.Value) ssa.Value {
	for range 32 {
		switch u := v.(type) {
		case *ssa.ChangeType:
			v = u.X
		case *ssa.ChangeInterface:
			v = u.X
		case *ssa.UnOp:
			l := p.LocalAt(u.X)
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
func (p *Program) Callee(v ssa.Value) *ssa.Function {
	switch v := p.Source(v).(type) {
	case *ssa.Function:
		return v
	case *ssa.MakeClosure:
		return v.Fn.(*ssa.Function)
	}
	return nil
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

// IsReassignedBy reports whether a store may give the variable another value in a loop, or in a function literal.
func (l *Local) IsReassignedBy(s *ssa.Store) bool {
	return s.Parent() != l.Alloc.Parent() || s.Block() != l.Alloc.Block() && inCycle(s.Block())
}
