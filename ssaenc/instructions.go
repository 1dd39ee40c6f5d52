package ssaenc

import (
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
)

// execute lowers an instruction that does not end its block.
func (f *frame) execute(instr ssa.Instruction) {
	if recv := f.receiverOut(instr); recv != nil {
		if e := f.methodsChanging(f.typeOf(recv)); len(e.Writes)+len(e.Inits) > 0 {
			f.handOver([]value{f.get(recv)}, []types.Type{f.typeOf(recv)}, e, "the methods of "+short(f.typeOf(recv)), true)
		}
	}
	switch instr := instr.(type) {
	case ssa.Value:
		if f.cfg.late[instr] {
			delete(f.regs, instr)
			return
		}
		f.set(instr, f.evaluate(instr))
	case *ssa.Store:
		t := elem(f.typeOf(instr.Addr))
		if v, addr := f.get(instr.Val), f.get(instr.Addr); f.at != nil {
			f.store(addr, t, v)
		}
		f.wrote()
	case *ssa.MapUpdate:
		f.insert(f.mapType(instr.Map), termOf(f.get(instr.Map)), f.get(instr.Key), f.get(instr.Value))
		f.wrote()
	case *ssa.Defer:
		f.postpone(instr)
	case *ssa.RunDefers:
		f.runDeferred()
	case *ssa.Go:
		f.prepare(instr.Common()).start(nil)
	case *ssa.Send:
		f.send(instr.X)
	default:
		refuse("the instruction %s", instr)
	}
}

func (f *frame) send(v ssa.Value) {
	f.handOver([]value{f.get(v)}, []types.Type{f.typeOf(v)}, &Effects{Traits: callsUnknown}, "a channel", false)
	f.mayPanic("a send", func() {})
}

// evaluate lowers an instruction that has a value.
func (f *frame) evaluate(instr ssa.Value) value {
	switch instr := instr.(type) {
	case *ssa.Phi:
		return f.get(instr)
	case *ssa.Alloc:
		return f.declare(instr)
	case *ssa.Call:
		if mk := f.markOf(instr); mk != nil {
			f.reach(mk, instr)
			return nil
		}
		result := f.prepare(instr.Common()).invoke()
		f.wrote()
		return result
	case *ssa.BinOp:
		return f.binOp(instr)
	case *ssa.UnOp:
		return f.unOp(instr)
	case *ssa.ChangeType:
		return f.convert(f.get(instr.X), f.typeOf(instr.X), f.typeOf(instr))
	case *ssa.Convert:
		return f.convert(f.get(instr.X), f.typeOf(instr.X), f.typeOf(instr))
	case *ssa.MultiConvert:
		return f.convert(f.get(instr.X), f.typeOf(instr.X), f.typeOf(instr))
	case *ssa.MakeInterface:
		return f.convert(f.get(instr.X), f.typeOf(instr.X), f.typeOf(instr))
	case *ssa.ChangeInterface:
		return f.get(instr.X)
	case *ssa.TypeAssert:
		return f.typeAssert(instr)
	case *ssa.MakeClosure:
		return f.closure(instr.Fn.(*ssa.Function), f.getAll(instr.Bindings))
	case *ssa.MakeChan:
		f.panicUnless(logic.Le(logic.N(0), termOf(f.get(instr.Size))))
		made := f.invent("channel", "", f.typeOf(instr))
		f.assume(logic.Not(isNil(made)))
		return made
	case *ssa.Select:
		return f.choose(instr)
	case *ssa.Extract:
		return f.get(instr.Tuple).(record)[instr.Index]
	case *ssa.Field:
		return f.get(instr.X).(record)[instr.Field]
	case *ssa.FieldAddr:
		return f.fieldAddr(instr)
	}
	return f.evaluateContainer(instr)
}

func (f *frame) evaluateContainer(instr ssa.Value) value {
	switch instr := instr.(type) {
	case *ssa.MakeSlice:
		length, capacity := termOf(f.get(instr.Len)), termOf(f.get(instr.Cap))
		if _, small := capacity.Small(); !small {
			f.mayPanic("making a large slice", func() {})
		}
		_, maxInt := f.limits(intType)
		if f.panicUnless(logic.And(logic.Le(logic.N(0), length), logic.Le(length, capacity), logic.Le(capacity, logic.Big(maxInt)))); f.at == nil {
			return nil
		}
		return f.makeSlice(f.elemOf(instr), logic.N(0), length, capacity)
	case *ssa.MakeMap:
		return scalar{f.allocate(f.entries(f.mapType(instr)), "map", nil)}
	case *ssa.Slice:
		return f.reslice(instr)
	case *ssa.IndexAddr:
		return f.indexAddr(instr)
	case *ssa.Index:
		if a, ok := under(f.typeOf(instr.X)).(*types.Array); ok {
			v := f.get(instr.X).(array)(termOf(f.get(instr.Index)))
			f.panicUnless(logic.Within(logic.N(0), termOf(f.get(instr.Index)), logic.N(int(a.Len()))))
			return v
		}
		return f.partOfString(instr)
	case *ssa.Lookup:
		if basicInfo(f.typeOf(instr.X)) != 0 {
			return f.partOfString(instr)
		}
		has, v := f.lookup(f.mapType(instr.X), termOf(f.get(instr.X)), f.get(instr.Index))
		if instr.CommaOk {
			return record{v, scalar{has}}
		}
		return v
	case *ssa.Range:
		return f.startRange(instr)
	case *ssa.Next:
		return f.fetch(instr)
	case *ssa.SliceToArrayPointer:
		refuse("a conversion from a slice to an array")
	default:
		refuse("the instruction %s", instr)
	}
	return nil
}

// elemOf returns the element type of a slice.
func (f *frame) elemOf(v ssa.Value) types.Type {
	if !is[*types.Slice](f.typeOf(v)) {
		refuse("a %s, whose type arguments need not be slices of one type", short(f.typeOf(v)))
	}
	return elem(f.typeOf(v))
}

func (f *frame) partOfString(instr ssa.Value) value {
	v := f.unknown("a part of a string", f.typeOf(instr))
	f.mayPanic("indexing a string", func() {})
	return v
}

func (f *frame) declare(instr *ssa.Alloc) value {
	t := elem(f.typeOf(instr))
	if f.locals[instr] == nil {
		name := instr.Comment
		if f.vars[instr.Pos()] == nil {
			name = "new"
		}
		x := f.newVariableOf(t, name)
		if v := f.vars[instr.Pos()]; v != nil {
			f.boxes = append(f.boxes, boxedVariable{v, f, x})
		}
		if f.isObject(t) {
			return scalar{x}
		}
		return f.asPointer(scalar{x}, t)
	}
	v := f.newVariable(instr.Comment, t)
	v.obj, v.frame = f.vars[instr.Pos()], f
	if instr.Comment == "defer$stack" {
		v.typ = types.Typ[types.Bool]
	}
	f.at.set(v, f.zero(v.typ))
	return pointer{{cond: logic.True, local: v}}
}

// A boxedVariable is a named variable that lives on the heap.
type boxedVariable struct {
	obj   *types.Var
	frame *frame
	box   term
}

func (f *frame) binOp(instr *ssa.BinOp) value {
	x, y, t := f.get(instr.X), f.get(instr.Y), f.typeOf(instr.X)
	if countedBy(instr) != nil {
		return scalar{logic.Add(termOf(x), termOf(y))}
	}
	switch op := instr.Op; {
	case (op == token.QUO || op == token.REM) && basicInfo(t)&types.IsInteger != 0:
		f.panicUnless(logic.NotNil(termOf(y)))
	case (op == token.SHL || op == token.SHR) && basicInfo(f.typeOf(instr.Y))&types.IsInteger != 0:
		f.panicUnless(logic.Le(logic.N(0), termOf(y)))
	case op == token.EQL || op == token.NEQ:
		if u := f.typeOf(instr.Y); is[*types.Interface](u) != is[*types.Interface](t) {
			x, y, t = f.convert(x, t, anyType), f.convert(y, u, anyType), anyType
		}
		if f.mayNotCompare(t) && !isNilConstant(instr.X) && !isNilConstant(instr.Y) {
			f.mayPanic("a comparison", func() {})
		}
	case basicInfo(t) == 0:
		f.mayPanic("an operator", func() {})
	}
	return f.binary(instr.Op, x, y, t, true)
}

func isNilConstant(v ssa.Value) bool {
	c, ok := v.(*ssa.Const)
	return ok && c.Value == nil
}

// mayNotCompare reports whether comparing or hashing a t can panic.
func (m *memory) mayNotCompare(t types.Type) (may bool) {
	nested(t, func(inner types.Type) { may = may || is[*types.Interface](inner) || isTypeParam(under(inner)) })
	return may
}

func (f *frame) unOp(instr *ssa.UnOp) value {
	switch x := f.get(instr.X); instr.Op {
	case token.MUL:
		return f.load(x, f.typeOf(instr))
	case token.ARROW:
		return f.unknown("a receive from a channel", f.typeOf(instr))
	default:
		return f.unary(instr.Op, termOf(x), f.typeOf(instr))
	}
}

func (f *frame) choose(instr *ssa.Select) value {
	for _, state := range instr.States {
		if state.Send != nil {
			f.send(state.Send)
		}
	}
	chosen, first := f.unknown("a select statement", f.typeOf(instr)).(record), -1
	if instr.Blocking {
		first = 0
	}
	f.assume(logic.Within(logic.N(first), termOf(chosen[0]), logic.N(len(instr.States))))
	return chosen
}

func (f *frame) fieldAddr(instr *ssa.FieldAddr) value {
	// Where the address is used at once, that use is the access that the footprint is asked about.
	t := elem(f.typeOf(instr.X))
	f.checkField(f.get(instr.X), t, instr.Field, f.accessAt(instr))
	p := f.dereference(f.get(instr.X), t, addressing)
	if f.at == nil {
		return nil
	}
	return f.fieldOf(f.at.state, p, t, instr.Field)
}

// accessAt returns what the code does at once with the address of a field, or of a part of it.
// To pass it on counts as reading, since it may get to where nobody knows which node it lies in.
func (f *frame) accessAt(addr ssa.Value) (how access) {
	t := elem(f.typeOf(addr))
	for _, use := range *addr.Referrers() {
		if _, compared := use.(*ssa.BinOp); !compared && passesOn(use, addr) && (is[*types.Array](t) || !f.isObject(t)) {
			how = max(how, reading)
		}
		switch use := use.(type) {
		case *ssa.Store:
			if use.Addr == addr {
				how = writing
			}
		case *ssa.UnOp:
			if use.Block() == addr.(ssa.Instruction).Block() {
				how = max(how, reading)
			}
		case *ssa.FieldAddr:
			how = max(how, f.accessAt(use))
		case *ssa.IndexAddr:
			how = max(how, f.accessAt(use))
		}
	}
	return how
}

// fieldOf returns the address of a field of the struct t that p, which is not nil, points to.
func (m *memory) fieldOf(s *heap.State, p pointer, t types.Type, i int) value {
	fields := make(pointer, len(p))
	for j, a := range p {
		if fields[j] = a.field(i); len(p) == 1 {
			fields[j].cond = logic.True
		}
	}
	return m.pointerTo(s, fields, fieldType(t, []int{i}))
}
