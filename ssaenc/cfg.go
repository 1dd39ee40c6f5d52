package ssaenc

import (
	"go/ast"
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// A flowGraph is the blocks of a function, arranged in loops.
type flowGraph struct {
	top *loop
	// inner gives the innermost loop of each block that can be reached.
	inner map[*ssa.BasicBlock]*loop
	// carried holds the registers that are used outside the loop that computes them.
	carried map[ssa.Value]bool
	// late holds the registers that are computed where they are first used.
	late map[ssa.Value]bool
	// looping holds the marks of the loop statements that can go round.
	looping     map[*mark]bool
	defers      []*ssa.Defer // in the order in which they run
	irreducible bool
}

// A loop is a natural loop, or the whole function.
type loop struct {
	header *ssa.BasicBlock
	parent *loop
	blocks []*ssa.BasicBlock // each after those that lead to it, but for the edges back to a header
	pos    token.Pos

	// mark and call stand for the start of the body, unless the loop is made with goto.
	mark *mark
	call *ssa.Call
}

func (lp *loop) within(outer *loop) bool {
	return lp != nil && (lp == outer || lp.parent.within(outer))
}

func (p *Package) flowGraph(fn *ssa.Function) *flowGraph {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.graphs[fn] == nil {
		p.graphs[fn] = p.newFlowGraph(fn)
	}
	return p.graphs[fn]
}

func (p *Package) newFlowGraph(fn *ssa.Function) *flowGraph {
	g := &flowGraph{top: &loop{}, inner: map[*ssa.BasicBlock]*loop{}, carried: map[ssa.Value]bool{}, looping: map[*mark]bool{}, late: map[ssa.Value]bool{}}
	var visit func(b *ssa.BasicBlock)
	visit = func(b *ssa.BasicBlock) {
		if g.inner[b] == nil {
			g.inner[b] = g.top
			for _, next := range slices.Backward(b.Succs) {
				visit(next)
			}
			g.top.blocks = append(g.top.blocks, b)
		}
	}
	visit(fn.Blocks[0])
	slices.Reverse(g.top.blocks)
	order := map[*ssa.BasicBlock]int{}
	for i, b := range g.top.blocks {
		order[b] = i
	}
	for _, b := range g.top.blocks {
		g.findLoop(b, order)
	}
	starts := map[*mark]*ssa.BasicBlock{}
	for _, b := range g.top.blocks {
		for _, instr := range b.Instrs {
			g.study(instr)
			g.findLate(instr)
			if mk := p.markOf(instr); mk != nil && mk.loop != nil {
				starts[mk] = b
				if lp := g.inner[b]; mk.before != nil && starts[mk.before] != nil && !g.inner[starts[mk.before]].within(lp) && lp.mark == nil {
					lp.mark, lp.call, lp.pos, g.looping[mk] = mk, instr.(*ssa.Call), mk.loop.Pos(), true
				}
			}
		}
	}
	slices.Reverse(g.defers)
	return g
}

// findLoop makes the loop that header heads, if any. Outer loops must have been made before.
func (g *flowGraph) findLoop(header *ssa.BasicBlock, order map[*ssa.BasicBlock]int) {
	var todo []*ssa.BasicBlock
	for _, b := range header.Preds {
		if order[b] >= order[header] && g.inner[b] != nil {
			todo, g.irreducible = append(todo, b), g.irreducible || !header.Dominates(b)
		}
	}
	if len(todo) == 0 || g.irreducible {
		return
	}
	lp := &loop{header: header, parent: g.inner[header], blocks: []*ssa.BasicBlock{header}}
	for g.inner[header] = lp; len(todo) > 0; todo = todo[1:] {
		if b := todo[0]; g.inner[b] != lp && g.inner[b] != nil {
			g.inner[b], lp.blocks, todo = lp, append(lp.blocks, b), append(todo, b.Preds...)
		}
	}
	slices.SortFunc(lp.blocks, func(a, b *ssa.BasicBlock) int { return order[a] - order[b] })
	for _, b := range lp.blocks {
		for _, instr := range b.Instrs {
			if !lp.pos.IsValid() {
				lp.pos = instr.Pos()
			}
		}
	}
}

func (g *flowGraph) study(instr ssa.Instruction) {
	if d, ok := instr.(*ssa.Defer); ok {
		g.defers = append(g.defers, d)
	}
	if v, ok := instr.(ssa.Value); ok && v.Referrers() != nil {
		for _, use := range *v.Referrers() {
			if !g.inner[use.Block()].within(g.inner[instr.Block()]) {
				g.carried[v] = true
			}
		}
	}
}

// A ranging is the machinery that go/ssa makes for a range statement.
type ranging struct {
	// counter is the hidden variable of a range over a slice, an array or an integer, and limit is where
	// it ends. For a slice or array it is one behind the next index.
	counter *ssa.Alloc
	limit   ssa.Value
	behind  bool
	// over is the slice or array, if it is evident.
	over ssa.Value
	// next fetches from a map or a string.
	next *ssa.Next
}

func (lp *loop) ranging() (r ranging) {
	if lp.mark == nil {
		return r
	}
	if _, ok := lp.mark.loop.(*ast.RangeStmt); !ok {
		return r
	}
	for _, instr := range lp.header.Instrs {
		if next, ok := instr.(*ssa.Next); ok {
			return ranging{next: next}
		}
	}
	// The test of a slice's index is at the loop's head, and that of an integer at its foot.
	for _, b := range append([]*ssa.BasicBlock{lp.header}, lp.header.Preds...) {
		branch, ok := b.Instrs[len(b.Instrs)-1].(*ssa.If)
		if !ok || !lp.header.Dominates(b) {
			continue
		}
		test, _ := branch.Cond.(*ssa.BinOp)
		if test == nil {
			continue
		}
		sum, _ := test.X.(ssa.Instruction)
		if counter := countedBy(sum); counter != nil && !lp.header.Dominates(counter.Block()) {
			if r = (ranging{counter: counter, limit: test.Y, behind: counter.Comment == "rangeindex"}); r.behind {
				r.over = rangedOver(test.Y, b.Succs[0])
			}
			return r
		}
	}
	return r
}

// countedBy returns the counter of a range that instr adds one to, or nil. That cannot overflow.
func countedBy(instr ssa.Instruction) *ssa.Alloc {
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
