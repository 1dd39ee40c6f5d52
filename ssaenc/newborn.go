package ssaenc

import (
	"go/types"
	"maps"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
)

// A node that the function has allocated, and has neither stored nor passed on, is out of the reach of
// all other code. Nothing points to it, no callee changes it, and no call returns it:
//
//	n := new(Node)
//	n.left = build() // closes no cycle, whatever build does
//
// Such a node has a privacy, as an array does.

// newborns returns the steps that allocated such nodes.
func (l *lowering) newborns() (born []*heap.Instr) {
	for _, in := range l.prog.Instrs {
		if s := in.State; in.Op == heap.Step && s.Kind == heap.Alloc && l.isPrivate(s.At) &&
			slices.ContainsFunc(l.roots, func(r *root) bool { return r.sort == s.At.Sort && l.isNodeRoot(r) }) {
			born = append(born, in)
		}
	}
	return born
}

// assumeUnreferenced says that the cells that have changed since before point to no such node.
func (l *lowering) assumeUnreferenced(before *heap.State) {
	if l.at == nil || l.unroll > 0 {
		return
	}
	for _, in := range l.newborns() {
		n, now := in.State.At, l.at.state
		for _, id := range slices.Sorted(maps.Keys(l.fields)) {
			if f := l.fields[id]; f.Sort == n.Sort && now.Graph(&f.Fields, l.region(f.Sort)) != before.Graph(&f.Fields, l.region(f.Sort)) {
				g := l.graph(now, f, l.region(f.Sort))
				l.assume(logic.Implies(in.Guard, logic.ForAll(n.Sort, func(x term) term { return logic.Implies(g.Path(x, n), logic.Eq(x, n)) })))
			}
		}
		for _, p := range l.places {
			if !now.Changed(before, p.cell) {
				continue
			}
			args := logic.NewVars(p.cell.Args)
			leaves := now.Read(p.cell, args...)
			for _, leaf := range leaves {
				if leaf.Sort == n.Sort {
					l.assume(logic.Implies(in.Guard, logic.Bind(args, logic.Ne(leaf, n))))
				}
			}
			for i := 1; i < len(args); i++ {
				if args[i].Sort == n.Sort {
					l.assume(logic.Implies(in.Guard, logic.Bind(args, logic.Implies(leaves[0], logic.Ne(args[i], n)))))
				}
			}
		}
	}
}

// assumeUnseen says that a callee, which began in the state before, has left such nodes alone and returned none.
func (l *lowering) assumeUnseen(before *heap.State, result value) {
	if l.at == nil || l.unroll > 0 {
		return
	}
	l.assumeUnreferenced(before)
	for _, in := range l.newborns() {
		n := in.State.At
		for _, p := range l.places {
			if p.root.sort == n.Sort {
				l.assume(logic.Implies(in.Guard, logic.AllEq(l.at.state.Read(p.cell, n), before.Read(p.cell, n))))
			}
		}
		for _, x := range references(result) {
			if x.Sort == n.Sort {
				l.assume(logic.Implies(in.Guard, logic.Ne(x, n)))
			}
		}
	}
}

// expose records that other code may get hold of the nodes in v.
func (l *lowering) expose(v value) {
	seen := map[*variable]bool{}
	var visit func(v value)
	node := func(terms ...term) {
		for _, x := range terms {
			if !l.isStorageSort(x.Sort) {
				l.publish(x)
			}
		}
	}
	visit = func(v value) {
		switch v := v.(type) {
		case scalar:
			node(v.term)
		case record:
			for _, field := range v {
				visit(field)
			}
		case array:
			visit(v(logic.NewVar(logic.Int)))
		case iface:
			node(v.leaves...)
			visit(v.dynamic)
		case function:
			visit(record(v.bindings))
			for _, choice := range v.choices {
				visit(choice)
			}
		case pointer:
			for _, a := range v {
				if node(a.args...); a.local != nil && !seen[a.local] && l.at != nil {
					// Whoever has the variable's address has what it will hold, too.
					seen[a.local], a.local.exposed = true, true
					visit(l.at.get(a.local))
				}
			}
		}
	}
	visit(v)
}

func (m *memory) isStorageSort(sort *logic.Sort) bool {
	return slices.ContainsFunc(m.roots, func(r *root) bool { return r.sort == sort && r.kind != objectRoot })
}

// findLate finds the composite literals of fn, with the addresses of their fields. go/ssa allocates one
// before it evaluates the operands, but no callee can tell if that happens after, when the node is whole.
func (g *flowGraph) findLate(instr ssa.Instruction) {
	switch instr := instr.(type) {
	case *ssa.Alloc:
		filled := func(use ssa.Instruction) bool { _, ok := use.(*ssa.FieldAddr); return ok }
		g.late[instr] = instr.Heap && instr.Comment == "complit" && is[*types.Struct](elem(instr.Type())) && slices.ContainsFunc(*instr.Referrers(), filled) && storesTogether(instr)
	case *ssa.FieldAddr:
		g.late[instr] = g.late[instr.X]
	}
}

// storesTogether reports whether all uses of an address, and of those of its fields, are in one block.
func storesTogether(addr ssa.Value) bool {
	blocks := map[*ssa.BasicBlock]bool{}
	var visit func(v ssa.Value)
	visit = func(v ssa.Value) {
		for _, use := range *v.Referrers() {
			if field, ok := use.(*ssa.FieldAddr); ok {
				visit(field)
			} else {
				blocks[use.Block()] = true
			}
		}
	}
	visit(addr)
	return len(blocks) == 1
}
