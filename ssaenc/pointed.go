package ssaenc

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/internal/logic"
)

// findPointedAt finds the fields whose address is used for more than reading and writing them there and then.
func (p *Package) findPointedAt() {
	for _, fn := range p.funcs {
		instructions(fn, func(instr ssa.Instruction) {
			if field, ok := instr.(*ssa.FieldAddr); ok && slices.ContainsFunc(*field.Referrers(), func(use ssa.Instruction) bool { return passesOn(use, field) }) {
				owner := elem(field.X.Type())
				p.pointedAt.add(p.aliases(fieldKey(owner, field.Field), owner)...)
			}
		})
	}
}

func passesOn(use ssa.Instruction, addr ssa.Value) bool {
	switch use := use.(type) {
	case *ssa.UnOp, *ssa.FieldAddr, *ssa.IndexAddr:
		return false
	case *ssa.Store:
		return use.Val == addr
	}
	return true
}

// isPointedAt reports whether any code may have made a pointer to field i of the struct t.
func (p *Package) isPointedAt(t types.Type, i int) bool {
	field := under(t).(*types.Struct).Field(i)
	return field.Exported() || field.Pkg() != p.pkg && p.awareOf(field.Pkg()) || p.pointedAt.meet(fieldKey(t, i))
}

// canBePointedAt reports whether any code may have made a pointer to a.
func (p *Package) canBePointedAt(a address) bool {
	last := len(a.path) - 1
	return last < 0 || p.isPointedAt(fieldType(a.root.typ, a.path[:last]), a.path[last])
}

// onlyAt returns the made-up value v, which if it is a pointer has only the addresses that are possible.
func (l *lowering) onlyAt(v value, possible func(address) bool) value {
	p, ok := v.(pointer)
	if !ok {
		return v
	}
	return slices.DeleteFunc(p, func(a address) bool {
		if !possible(a) {
			l.assume(logic.Not(a.cond))
		}
		return !possible(a)
	})
}

// learnNodeHomes lets pointers point into nodes, also to the fields that the function never names.
// A footprint covers those too.
func (l *lowering) learnNodeHomes() {
	var visit func(id placeID)
	visit = func(id placeID) {
		t := fieldType(id.typ, id.path)
		s, ok := under(t).(*types.Struct)
		for i := 0; ok && i < s.NumFields(); i++ {
			if field := (placeID{id.rootID, append(slices.Clip(id.path), i)}); !l.isObject(s.Field(i).Type()) {
				if l.isPointedAt(t, i) {
					learn(l.learned, &l.learned.homes, field, field.is)
				}
				visit(field)
			}
		}
	}
	for _, s := range l.structList {
		if s.Edges != nil && named(s.Name.Type()).TypeParams() == nil {
			visit(placeID{rootID: rootID{kind: objectRoot, typ: s.Name.Type()}})
		}
	}
	for _, r := range l.roots {
		if l.isNodeRoot(r) {
			visit(placeID{rootID: r.rootID})
		}
	}
}

// checkPointers checks the fields of nodes that a callee which is not followed may write through its arguments.
func (c *call) checkPointers(e *Effects) {
	var visit func(v value)
	visit = func(v value) {
		switch v := v.(type) {
		case iface:
			visit(v.dynamic)
		case record:
			for _, field := range v {
				visit(field)
			}
		case pointer:
			for _, a := range v {
				if c.isNodeRoot(a.root) && c.at != nil && c.mayWriteAt(e, a) {
					c.checkAccess(a.cond, a, fieldType(a.root.typ, a.path), writing)
				}
			}
		}
	}
	if c.footprint != nil || c.known.lends {
		visit(record(c.args))
	}
}

func (l *lowering) mayWriteAt(e *Effects, a address) (may bool) {
	l.leafPaths(a.root, a.path, func(path []int) { may = may || e.Writes.meet(l.place(a.root, path).keys...) })
	return may
}
