package interp

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
	"github.com/reachvet/reachvet/ssaenc/internal/source"
)

// A Frame is one call of a function.
type Frame struct {
	*Func
	// Args has any receiver first.
	Args []Value
	// Caller is nil for the call that Run makes. Site is the call, go or defer instruction in it, or nil if it has no code.
	Caller *Frame
	Site   ssa.CallInstruction

	m         *Machine
	depth     int
	registers map[ssa.Value]Value
	applied   map[types.Type]types.Type
	plan      *plan
	// pending holds the instructions that have been put off until their result is needed.
	pending map[ssa.Instruction]bool

	deferred []*Frame
	// deferrer is the call that has deferred this one, and panicking the panic that is unwinding this one.
	deferrer  *Frame
	panicking *PanicError
}

// A *Frame is the value of ssa:deferstack.
func (*Frame) value() {}

// A plan says which instructions of a function wait until they are needed.
type plan struct {
	late  map[ssa.Instruction]bool
	order source.Order
}

func (m *Machine) planOf(body *ssa.Function, pkg *types.Package) *plan {
	if p := m.plans[body]; p != nil {
		return p
	}
	p := &plan{late: map[ssa.Instruction]bool{}}
	if m.plans[body] = p; m.Code.IsStandard(pkg) {
		return p // it does not rest on an order that Go leaves open
	}
	g := m.Code.FlowGraph(body)
	p.order = g.Order
	for _, reads := range g.Open {
		for _, read := range reads {
			p.late[read] = true
		}
	}
	for v, late := range g.Late {
		if late {
			p.late[v.(ssa.Instruction)] = true
		}
	}
	return p
}

// TypeOf returns the type that v has in this call.
func (f *Frame) TypeOf(v ssa.Value) types.Type { return f.apply(v.Type()) }

func (f *Frame) apply(t types.Type) types.Type {
	if len(f.Targs) == 0 {
		return f.Targs.Apply(t)
	}
	if f.applied[t] == nil {
		f.applied[t] = f.Targs.Apply(t)
	}
	return f.applied[t]
}

// Value returns an operand, or nil if it has not been computed yet.
func (f *Frame) Value(v ssa.Value) Value {
	switch v := v.(type) {
	case nil:
		return nil
	case *ssa.Const:
		return f.m.Const(v.Value, f.TypeOf(v))
	case *ssa.Global:
		obj, ok := v.Object().(*types.Var)
		if !ok {
			Stick("it uses the variable %s", v.Name())
		}
		return f.m.Global(obj)
	case *ssa.Function:
		return f.closure(v, nil)
	case ssa.Instruction:
		f.catchUp(v)
	}
	return f.registers[v]
}

func (f *Frame) values(vs []ssa.Value) Record {
	values := make(Record, len(vs))
	for i, v := range vs {
		values[i] = f.Value(v)
	}
	return values
}

func (f *Frame) closure(fn *ssa.Function, bound []Value) *Func {
	code, targs := f.m.Code.Resolve(fn, f.Targs)
	return &Func{Code: code, Targs: targs, Bound: bound, Maker: f}
}

func (f *Frame) catchUp(instr ssa.Instruction) {
	if f.pending[instr] {
		delete(f.pending, instr)
		f.perform(instr)
	}
}

func (f *Frame) perform(instr ssa.Instruction) {
	f.m.Spend(1)
	if len(f.pending) > 0 {
		for _, needed := range f.plan.order.Needs[instr] {
			f.catchUp(needed)
		}
	}
	f.m.Observer.Before(f, instr)
	if v, ok := instr.(ssa.Value); ok {
		f.registers[v] = f.evaluate(v)
	} else {
		f.execute(instr)
	}
}

func (f *Frame) waits(instr ssa.Instruction) bool {
	return f.plan.late[instr] || len(f.pending) > 0 && f.plan.order.Movable[instr] &&
		slices.ContainsFunc(f.plan.order.Needs[instr], func(needed ssa.Instruction) bool { return f.pending[needed] })
}

// run runs a body, and its deferred calls if it panics.
func (f *Frame) run(body *ssa.Function) (results Record) {
	if local := source.LocalType(body); local != nil && f.isInstance() {
		Stick("it calls an instance of %s, which declares the type %s", source.DisplayName(f.Code), local.Name())
	}
	f.registers, f.applied, f.pending = map[ssa.Value]Value{}, map[types.Type]types.Type{}, map[ssa.Instruction]bool{}
	f.plan = f.m.planOf(body, source.PackageOf(f.Code))
	for i, param := range body.Params {
		f.registers[param] = f.Args[i]
	}
	for i, free := range body.FreeVars {
		f.registers[free] = f.Bound[i]
	}
	f.unwinding(func() { results = f.runFrom(body.Blocks[0]) })
	if results != nil {
		return results
	}
	if f.runDeferred(); body.Recover != nil {
		return f.runFrom(body.Recover)
	}
	return f.m.Zero(f.apply(body.Signature.Results())).(Record)
}

func (f *Frame) isInstance() bool {
	for param, arg := range f.Targs {
		if arg != types.Type(param) {
			return true
		}
	}
	return false
}

// unwinding calls do, and notes a panic that the deferred calls of f are to see.
func (f *Frame) unwinding(do func()) {
	defer func() {
		if len(f.deferred) == 0 && f.panicking == nil {
			return
		}
		switch r := recover().(type) {
		case nil:
		case *PanicError:
			if f.panicking != nil && f.panicking.exits {
				Stick("it panics during runtime.Goexit")
			}
			f.panicking = r
		default:
			panic(r)
		}
	}()
	do()
}

// runDeferred runs the deferred calls, and goes on with a panic that none of them stops.
func (f *Frame) runDeferred() {
	for len(f.deferred) > 0 {
		last := f.deferred[len(f.deferred)-1]
		f.deferred = f.deferred[:len(f.deferred)-1]
		f.unwinding(func() { last.call() })
	}
	if p := f.panicking; p != nil {
		f.panicking = nil
		panic(p)
	}
}

func (f *Frame) recover() Iface {
	for f.deferrer == nil && f.Caller != nil && f.Caller.Code != nil && source.IsWrapper(f.Caller.Code) {
		f = f.Caller
	}
	if f.deferrer == nil || f.deferrer.panicking == nil || f.deferrer.panicking.exits {
		return Iface{}
	}
	v := f.deferrer.panicking.Value
	f.deferrer.panicking = nil
	return v
}

// runFrom returns the results, which are not nil.
func (f *Frame) runFrom(b *ssa.BasicBlock) Record {
	for instrs := b.Instrs; ; {
		for _, instr := range instrs {
			if f.waits(instr) {
				f.pending[instr] = true
			} else {
				f.perform(instr)
			}
		}
		way := 0
		switch last := instrs[len(instrs)-1].(type) {
		case *ssa.Return:
			return f.values(last.Results)
		case *ssa.If:
			if !As[Bool](f.Value(last.Cond)) {
				way = 1
			}
		}
		instrs, b = f.jump(b, b.Succs[way]), b.Succs[way]
	}
}

// jump sets the φ-nodes of a block, and returns its other instructions.
func (f *Frame) jump(from, to *ssa.BasicBlock) []ssa.Instruction {
	var values Record
	for _, instr := range to.Instrs {
		phi, ok := instr.(*ssa.Phi)
		if !ok {
			break
		}
		values = append(values, f.Value(phi.Edges[slices.Index(to.Preds, from)]))
	}
	for i, v := range values {
		f.registers[to.Instrs[i].(*ssa.Phi)] = v
	}
	return to.Instrs[len(values):]
}

func (f *Frame) name() string {
	if obj, ok := f.Code.Object().(*types.Func); ok && !source.IsWrapper(f.Code) {
		return gotype.FuncName(obj)
	}
	return f.Code.Name()
}
