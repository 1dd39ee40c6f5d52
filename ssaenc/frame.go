package ssaenc

import (
	"fmt"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/annot"
	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
)

// A frame is one call of a function whose body is lowered: the target, or a callee that is followed.
type frame struct {
	*lowering
	fn    *ssa.Function
	cfg   *flowGraph
	targs binding
	pos   token.Pos
	// age is that of the terms that were there when it began.
	age int
	// scope is that of the directives in the body.
	scope *scope
	regs  map[ssa.Value]value
	// kept gives the variables that stand for registers and deferred calls, which must survive a join.
	kept    map[ssa.Node]*variable
	cursors map[*ssa.Range]*cursor
	// ghosts holds the ghost arguments for the calls in the present statement.
	ghosts map[token.Pos][]value

	// finish is called where the function returns.
	finish func(results record)
	// panics holds the runs that have panicked and may yet be recovered.
	panics    []*point
	panicking *variable
	pending   map[*ssa.Defer]*variable
	catches   bool
	// deferredBy is the frame whose deferred call this is, or nil.
	deferredBy *frame
	// unchecked is where the assignment statement lies whose class has yet to be checked.
	unchecked [2]token.Pos
}

func (l *lowering) newFrame(code function, args []value) *frame {
	code.refuseLocalTypes()
	fn := code.code
	f := &frame{
		lowering: l, fn: fn, cfg: l.flowGraph(fn), targs: code.targs, regs: map[ssa.Value]value{},
		kept: map[ssa.Node]*variable{}, ghosts: map[token.Pos][]value{}, pending: map[*ssa.Defer]*variable{},
		panicking: l.newFlag("panicking"), cursors: map[*ssa.Range]*cursor{}, age: l.prog.Sig.Age,
	}
	if f.cfg.irreducible {
		refuse("a goto into a loop")
	}
	for i, param := range fn.Params {
		f.regs[param] = args[i]
	}
	for i, captured := range fn.FreeVars {
		f.regs[captured] = code.bindings[i]
	}
	for _, d := range f.cfg.defers {
		f.pending[d], f.catches = l.newFlag("deferred"), f.catches || l.mayRecover(d.Common())
	}
	// A function literal's directives see the lets of the function around it.
	for _, outer := range l.stack {
		if outermost(outer.fn) == outermost(fn) && fn.Parent() != nil {
			f.scope = outer.scope
		}
	}
	if f.scope == nil {
		f.scope = l.newScope(code.targs, args, l.region)
	}
	return f
}

func outermost(fn *ssa.Function) *ssa.Function {
	for fn.Parent() != nil {
		fn = fn.Parent()
	}
	return fn
}

// newFlag returns a variable that is false until it is assigned.
func (l *lowering) newFlag(name string) *variable {
	v := l.newVariable(name, types.Typ[types.Bool])
	v.initial = scalar{logic.False}
	return v
}

// run lowers the body from the present point, and leaves no point behind.
func (f *frame) run() {
	f.stack = append(f.stack, f)
	f.walk(f.cfg.top, f.fn.Blocks[0])
	for len(f.panics) > 0 {
		f.unwind()
	}
	f.stack, f.at = f.stack[:len(f.stack)-1], nil
}

// A jump is some runs that go to a block.
type jump struct {
	to *ssa.BasicBlock
	at *point
}

// walk lowers the blocks of lp once, from start, and returns the jumps to its header and out of it.
func (f *frame) walk(lp *loop, start *ssa.BasicBlock) (back []*point, out []jump) {
	waiting := map[*ssa.BasicBlock][]*point{start: {f.at}}
	for _, b := range lp.blocks {
		if f.at = join(waiting[b]...); f.at == nil {
			continue
		}
		var jumps []jump
		if inner := f.cfg.inner[b]; inner != lp {
			jumps = f.loop(inner)
		} else {
			jumps = f.block(b)
		}
		for _, j := range jumps {
			switch {
			case j.at == nil:
			case j.to == lp.header:
				back = append(back, j.at)
			case f.cfg.inner[j.to].within(lp):
				waiting[j.to] = append(waiting[j.to], j.at)
			default:
				out = append(out, j)
			}
		}
	}
	return back, out
}

func (f *frame) block(b *ssa.BasicBlock) []jump {
	for _, instr := range b.Instrs {
		if pos := instr.Pos(); pos.IsValid() && (pos < f.unchecked[0] || pos >= f.unchecked[1]) || instr == b.Instrs[len(b.Instrs)-1] {
			f.endStatement()
		}
		if instr.Pos().IsValid() {
			f.pos = instr.Pos()
		}
		if f.at == nil {
			return nil
		}
		if f.learned.executed++; f.learned.executed > f.maxExecuted() {
			panic(logic.LimitError(fmt.Sprintf("a function that takes more than %d steps to lower, with its callees", f.maxExecuted())))
		}
		switch instr := instr.(type) {
		case *ssa.Jump:
			return []jump{f.jump(b, 0, logic.True)}
		case *ssa.If:
			if instr.Cond.Pos().IsValid() {
				f.pos = instr.Cond.Pos()
			}
			cond := f.decided(termOf(f.get(instr.Cond)))
			if test := f.marker.tests[instr.Cond.Pos()]; test != nil && !f.isModel(f.fn) {
				text := types.ExprString(test)
				if _, compared := instr.Cond.(*ssa.BinOp); compared && instr.Cond.Pos() == test.Pos() {
					text = "case " + text
				}
				f.emit(&heap.Instr{Op: heap.Branch, Cond: cond, Text: text})
			}
			return []jump{f.jump(b, 0, cond), f.jump(b, 1, logic.Not(cond))}
		case *ssa.Return:
			if body := f.fn.Syntax(); !instr.Pos().IsValid() && body != nil && f.fn.Synthetic == "" {
				f.pos = body.End() - 1
			}
			f.finish(f.getAll(instr.Results))
		case *ssa.Panic:
			f.expose(f.get(instr.X))
			f.panicUnless(logic.False)
		default:
			f.execute(instr)
		}
	}
	return nil
}

// maxExecuted bounds the work of all attempts together. What was not asked for is worth only a small part of it.
func (l *lowering) maxExecuted() int {
	switch {
	case l.target.Kind == Caller:
		return 10000
	case l.unroll > 0:
		return 50000
	}
	return 2000000
}

// jump returns the runs that take successor i of b because cond holds.
func (f *frame) jump(b *ssa.BasicBlock, i int, cond term) jump {
	j := jump{b.Succs[i], f.at.when(cond)}
	edge := slices.Index(j.to.Preds, b)
	for _, instr := range j.to.Instrs {
		if phi, ok := instr.(*ssa.Phi); ok && j.at != nil {
			j.at.set(f.keep(phi, f.typeOf(phi)), f.get(phi.Edges[edge]))
		}
	}
	return j
}

func (f *frame) keep(n ssa.Node, t types.Type) *variable {
	if f.kept[n] == nil {
		f.kept[n] = f.newVariable("temporary", t)
	}
	return f.kept[n]
}

func (f *frame) typeOf(v ssa.Value) types.Type { return f.targs.apply(v.Type()) }

func (f *frame) getAll(vs []ssa.Value) record {
	values := make(record, len(vs))
	for i, v := range vs {
		values[i] = f.get(v)
	}
	return values
}

func (f *frame) typesOf(vs []ssa.Value) []types.Type {
	ts := make([]types.Type, len(vs))
	for i, v := range vs {
		ts[i] = f.typeOf(v)
	}
	return ts
}

// get returns the value of a register or a constant.
func (f *frame) get(v ssa.Value) value {
	switch v := v.(type) {
	case *ssa.Const:
		return f.constant(v.Value, f.typeOf(v))
	case *ssa.Global:
		obj, ok := v.Object().(*types.Var)
		if !ok {
			refuse("the variable %s", v.Name())
		}
		return f.pointerTo(f.at.state, pointer{{cond: logic.True, root: f.global(obj)}}, obj.Type())
	case *ssa.Function:
		return f.closure(v, nil)
	}
	if f.cfg.late[v] && f.regs[v] == nil {
		f.set(v, f.evaluate(v))
	}
	if kept := f.kept[v.(ssa.Node)]; kept != nil && f.at.get(kept) != nil {
		return f.at.get(kept)
	}
	if f.regs[v] == nil {
		refuse("a directive that names a variable before it exists")
	}
	return f.regs[v]
}

func (f *frame) set(v ssa.Value, to value) {
	if f.regs[v] = to; f.cfg.carried[v] && f.at != nil && to != nil {
		f.at.set(f.keep(v.(ssa.Node), f.typeOf(v)), to)
	}
}

// closure returns a function value whose code is evident.
func (f *frame) closure(fn *ssa.Function, bindings []value) value {
	f.closures++
	return function{id: logic.Elem(f.opaqueSort(funcType), 1), code: fn, bindings: bindings, targs: f.targs, serial: f.closures}
}

// isOwn reports whether the frame runs the text of the target: it, or a function literal in it.
func (f *frame) isOwn() bool { return f.scope == f.entry && f.muted == 0 }

// wrote notes a statement after which the footprint's class must hold.
func (f *frame) wrote() {
	if !f.isOwn() || f.footprint == nil || f.footprint.class == annot.AnyShape {
		return
	}
	f.unchecked = [2]token.Pos{f.pos, f.pos + 1}
	for _, span := range f.marker.assignments {
		if span[0] <= f.pos && f.pos < span[1] {
			f.unchecked = span
			return
		}
	}
}

func (f *frame) endStatement() {
	if pos := f.unchecked[0]; pos.IsValid() && f.at != nil {
		f.checkClass(pos)
	}
	f.unchecked = [2]token.Pos{}
}
