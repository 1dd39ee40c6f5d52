package source

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
)

// A FlowGraph is the blocks of a function, arranged in loops.
type FlowGraph struct {
	Top *Loop
	// Inner gives the innermost loop of each block that can be reached.
	Inner map[*ssa.BasicBlock]*Loop
	// Carried holds the registers that are used outside the loop that computes them.
	Carried map[ssa.Value]bool
	// Late holds the registers that are computed where they are first used.
	Late map[ssa.Value]bool
	// Looping holds the marks of the loop statements that can go round.
	Looping     map[*Mark]bool
	Defers      []*ssa.Defer // in the order in which they run
	Irreducible bool
	// FirstTest gives the start of the body of a loop with invariants, where its first test is not at its head.
	FirstTest map[*ssa.If]*ssa.Call
	Order
}

// A Loop is a natural loop, or the whole function.
type Loop struct {
	Header *ssa.BasicBlock
	parent *Loop
	Blocks []*ssa.BasicBlock // each after those that lead to it, but for the edges back to a header
	Pos    token.Pos

	// Mark and call stand for the start of the body, unless the loop is made with goto.
	Mark *Mark
	Call *ssa.Call
}

// Within reports whether lp is outer, or lies in it.
func (lp *Loop) Within(outer *Loop) bool {
	return lp != nil && (lp == outer || lp.parent.Within(outer))
}

// FlowGraph returns the loops of a function that has a body.
func (p *Program) FlowGraph(fn *ssa.Function) *FlowGraph {
	g, ok := p.graphs.Load(fn)
	if !ok {
		g, _ = p.graphs.LoadOrStore(fn, p.newFlowGraph(fn))
	}
	return g.(*FlowGraph)
}

func (p *Program) newFlowGraph(fn *ssa.Function) *FlowGraph {
	g := &FlowGraph{
		Top: &Loop{}, Inner: map[*ssa.BasicBlock]*Loop{}, Carried: map[ssa.Value]bool{}, Looping: map[*Mark]bool{}, Late: map[ssa.Value]bool{},
		FirstTest: map[*ssa.If]*ssa.Call{},
	}
	var visit func(b *ssa.BasicBlock)
	visit = func(b *ssa.BasicBlock) {
		if g.Inner[b] == nil {
			g.Inner[b] = g.Top
			for _, next := range slices.Backward(b.Succs) {
				visit(next)
			}
			g.Top.Blocks = append(g.Top.Blocks, b)
		}
	}
	visit(fn.Blocks[0])
	slices.Reverse(g.Top.Blocks)
	order := map[*ssa.BasicBlock]int{}
	for i, b := range g.Top.Blocks {
		order[b] = i
	}
	for _, b := range g.Top.Blocks {
		g.findLoop(b, order)
	}
	starts := map[*Mark]*ssa.BasicBlock{}
	for _, b := range g.Top.Blocks {
		for _, instr := range b.Instrs {
			g.study(instr)
			g.findLate(instr)
			if mk := p.MarkOf(instr); mk != nil && mk.Loop != nil {
				starts[mk] = b
				if lp := g.Inner[b]; mk.Before != nil && starts[mk.Before] != nil && !g.Inner[starts[mk.Before]].Within(lp) && lp.Mark == nil {
					lp.Mark, lp.Call, lp.Pos, g.Looping[mk] = mk, instr.(*ssa.Call), mk.Loop.Pos(), true
				}
				if len(mk.Invariants) > 0 && starts[mk.Before] != nil {
					g.findFirstTest(mk, instr.(*ssa.Call), starts[mk.Before])
				}
			}
		}
	}
	slices.Reverse(g.Defers)
	g.Order = p.findOrder(g)
	return g
}

// findLoop makes the loop that header heads, if any. Outer loops must have been made before.
func (g *FlowGraph) findLoop(header *ssa.BasicBlock, order map[*ssa.BasicBlock]int) {
	var todo []*ssa.BasicBlock
	for _, b := range header.Preds {
		if order[b] >= order[header] && g.Inner[b] != nil {
			todo, g.Irreducible = append(todo, b), g.Irreducible || !header.Dominates(b)
		}
	}
	if len(todo) == 0 || g.Irreducible {
		return
	}
	lp := &Loop{Header: header, parent: g.Inner[header], Blocks: []*ssa.BasicBlock{header}}
	for g.Inner[header] = lp; len(todo) > 0; todo = todo[1:] {
		if b := todo[0]; g.Inner[b] != lp && g.Inner[b] != nil {
			g.Inner[b], lp.Blocks, todo = lp, append(lp.Blocks, b), append(todo, b.Preds...)
		}
	}
	slices.SortFunc(lp.Blocks, func(a, b *ssa.BasicBlock) int { return order[a] - order[b] })
	for _, b := range lp.Blocks {
		for _, instr := range b.Instrs {
			if !lp.Pos.IsValid() {
				lp.Pos = instr.Pos()
			}
		}
	}
}

func (g *FlowGraph) study(instr ssa.Instruction) {
	if d, ok := instr.(*ssa.Defer); ok {
		g.Defers = append(g.Defers, d)
	}
	if v, ok := instr.(ssa.Value); ok && v.Referrers() != nil {
		for _, use := range *v.Referrers() {
			if !g.Inner[use.Block()].Within(g.Inner[instr.Block()]) {
				g.Carried[v] = true
			}
		}
	}
}

// A Ranging is the machinery that go/ssa makes for a range statement.
type Ranging struct {
	// Counter is the hidden variable of a range over a slice, an array or an integer, and limit is where
	// it ends. For a slice or array it is one behind the next index.
	Counter *ssa.Alloc
	Limit   ssa.Value
	Behind  bool
	// Test is the block that compares the two.
	Test *ssa.BasicBlock
	// Over is the slice or array, if it is evident.
	Over ssa.Value
	// Next fetches from a map or a string.
	Next *ssa.Next
}

// Ranging returns the parts of the loop, if it is a range statement.
func (lp *Loop) Ranging() (r Ranging) {
	if lp.Mark == nil {
		return r
	}
	if _, ok := lp.Mark.Loop.(*ast.RangeStmt); !ok {
		return r
	}
	for _, instr := range lp.Header.Instrs {
		if next, ok := instr.(*ssa.Next); ok && !lp.Header.Dominates(next.Iter.(*ssa.Range).Block()) {
			return Ranging{Next: next}
		}
	}
	// The test of a slice's index is at the loop's head, and that of an integer at its foot.
	for _, b := range append([]*ssa.BasicBlock{lp.Header}, lp.Header.Preds...) {
		branch, ok := b.Instrs[len(b.Instrs)-1].(*ssa.If)
		if !ok || !lp.Header.Dominates(b) {
			continue
		}
		test, _ := branch.Cond.(*ssa.BinOp)
		if test == nil {
			continue
		}
		sum, _ := test.X.(ssa.Instruction)
		if counter := CountedBy(sum); counter != nil && !lp.Header.Dominates(counter.Block()) {
			if r = (Ranging{Counter: counter, Test: b, Limit: test.Y, Behind: counter.Comment == "rangeindex"}); r.Behind {
				r.Over = rangedOver(test.Y, b.Succs[0])
			}
			return r
		}
	}
	return r
}

// CountedBy returns the counter of a range that instr adds one to, or nil. That cannot overflow.
func CountedBy(instr ssa.Instruction) *ssa.Alloc {
	if sum, ok := instr.(*ssa.BinOp); ok && sum.Op == token.ADD {
		if load, ok := sum.X.(*ssa.UnOp); ok {
			if counter, ok := load.X.(*ssa.Alloc); ok && (counter.Comment == "rangeint.iter" || counter.Comment == "rangeindex" && !counter.Pos().IsValid()) {
				return counter
			}
		}
	}
	return nil
}

func rangedOver(limit ssa.Value, body *ssa.BasicBlock) ssa.Value {
	if length, ok := limit.(*ssa.Call); ok {
		return length.Call.Args[0]
	}
	if len(body.Instrs) > 1 {
		switch fetch := body.Instrs[1].(type) {
		case *ssa.Index:
			return fetch.X
		case *ssa.IndexAddr:
			return fetch.X
		}
	}
	return nil
}

// findLate finds the composite literals of fn, with the addresses of their fields. go/ssa allocates one
// before it evaluates the operands, but no callee can tell if that happens after, when the node is whole.
func (g *FlowGraph) findLate(instr ssa.Instruction) {
	switch instr := instr.(type) {
	case *ssa.Alloc:
		filled := func(use ssa.Instruction) bool { _, ok := use.(*ssa.FieldAddr); return ok }
		g.Late[instr] = instr.Heap && instr.Comment == "complit" && gotype.Is[*types.Struct](gotype.Elem(instr.Type())) && slices.ContainsFunc(*instr.Referrers(), filled) && storesTogether(instr)
	case *ssa.FieldAddr:
		g.Late[instr] = g.Late[instr.X]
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

// findFirstTest finds the test by which a loop may end before its first round, unless that is at the loop's head.
func (g *FlowGraph) findFirstTest(mk *Mark, start *ssa.Call, before *ssa.BasicBlock) {
	stmt, isFor := mk.Loop.(*ast.ForStmt)
	var first *ssa.If
	for b := start.Block(); b != before && b.Idom() != nil; {
		b = b.Idom()
		test, ok := b.Instrs[len(b.Instrs)-1].(*ssa.If)
		if ok && (isFor && stmt.Cond != nil && (test.Cond.Pos() >= stmt.Cond.Pos() || !test.Cond.Pos().IsValid() && first == nil) || !isFor && first == nil) {
			first = test
		}
	}
	if first != nil && (!g.Looping[mk] || g.Inner[first.Block()] != g.Inner[start.Block()]) {
		g.FirstTest[first] = start
	}
}
