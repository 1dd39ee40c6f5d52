package ssaenc

import (
	"go/types"
	"slices"

	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
)

// asPointer returns the addresses that v, a pointer to a t, may hold.
func (m *memory) asPointer(v value, t types.Type) pointer {
	if object, ok := v.(scalar); ok {
		return pointer{{cond: logic.NotNil(object.term), root: m.pointee(t), args: []term{object.term}}}
	}
	return v.(pointer)
}

// pointerTo returns the value of the pointer p to a t.
func (m *memory) pointerTo(s *heap.State, p pointer, t types.Type) value {
	switch {
	case !m.isObject(t) || len(p) > 0 && p[0].local != nil:
		return p
	case len(p) == 0:
		return m.zero(types.NewPointer(t))
	}
	return p.pick(func(a address) value { return scalar{m.objectAt(s, a)} })
}

// objectAt returns the object that lies at a.
func (m *memory) objectAt(s *heap.State, a address) term {
	if a.isWhole() {
		return a.args[0]
	}
	return s.Read(m.place(a.root, a.path).cell, a.args...)[0]
}

// isWhole reports whether a is that of a whole variable or array, as a pointer to an object names it.
func (a address) isWhole() bool { return len(a.path) == 0 && len(a.args) == 1 }

func (m *memory) elementAt(t types.Type, arr, k term) address {
	return address{cond: logic.True, root: m.elements(t), args: []term{arr, k}}
}

// read returns the t at a heap address in s. It tells seen, if that is not nil, of each place that it reads.
func (m *memory) read(s *heap.State, a address, t types.Type, seen func(p *place, args, leaves []term)) value {
	switch u := under(t).(type) {
	case *types.Array:
		arr := m.objectAt(s, a)
		return array(func(i term) value { return m.read(s, m.elementAt(u.Elem(), arr, i), u.Elem(), nil) })
	case *types.Struct:
		if m.isObject(t) {
			a = m.asPointer(scalar{m.objectAt(s, a)}, t)[0]
		}
		fields := make(record, u.NumFields())
		for i := range fields {
			fields[i] = m.read(s, a.field(i), u.Field(i).Type(), seen)
		}
		return fields
	}
	p := m.place(a.root, a.path)
	leaves := s.Read(p.cell, a.args...)
	if seen != nil {
		seen(p, a.args, leaves)
	}
	return m.assemble(t, leaves)
}

// load returns the t that v points to, as the code does.
func (l *lowering) load(v value, t types.Type) value {
	p := l.dereference(v, t, reading)
	if len(p) == 0 {
		return l.zero(t)
	}
	return p.pick(func(a address) value {
		if a.local != nil {
			return part(l.readLocal(a.local), a.steps)
		}
		if a.root.global != nil {
			if fixed := l.fixedError(a.root.global); fixed != nil {
				return fixed
			}
		}
		return l.read(l.at.state, a, t, l.noteHolder)
	})
}

// An access is what the code does with an address.
type access int

const (
	addressing access = iota
	reading
	writing
)

// dereference makes the checks that Go and the footprint ask for, and returns the addresses of v.
// There are none if no run gets past them.
func (l *lowering) dereference(v value, t types.Type, how access) pointer {
	p := l.asPointer(v, t)
	if how != addressing && slices.ContainsFunc(p, func(a address) bool { return a.local == nil }) {
		l.letOthersRun()
	}
	for _, a := range p {
		cond := a.cond
		if len(p) == 1 {
			cond = logic.True // also if it is nil
		}
		if a.local == nil {
			l.checkAccess(cond, a, t, how)
		}
	}
	if l.panicUnless(p.valid()); l.at == nil {
		return nil
	}
	return p
}

// store assigns to the t that target points to, as the code does.
func (l *lowering) store(target value, t types.Type, v value) {
	p := l.dereference(target, t, writing)
	for _, a := range p {
		if len(p) == 1 {
			a.cond = logic.True
		}
		if a.local == nil {
			l.only(a.cond, func() { l.write(a, t, v) })
			continue
		}
		old := l.at.get(a.local)
		l.assignLocal(a.local, withPart(old, a.steps, v).or(a.cond, old))
	}
}

// write puts v, of type t, at a heap address.
func (l *lowering) write(a address, t types.Type, v value) {
	switch u := under(t).(type) {
	case *types.Array:
		n := logic.N(int(u.Len()))
		l.expose(v)
		l.writeElements(u.Elem(), l.objectAt(l.at.state, a), func(k term) (term, value) {
			return logic.Within(logic.N(0), k, n), v.(array)(k)
		})
	case *types.Struct:
		if l.isObject(t) {
			a = l.asPointer(scalar{l.objectAt(l.at.state, a)}, t)[0]
		}
		for i := range u.NumFields() {
			l.write(a.field(i), u.Field(i).Type(), v.(record)[i])
		}
	default:
		p, leaves := l.place(a.root, a.path), l.flatten(v, t)
		l.expose(v)
		wrote := &heap.Operand{Text: p.cell.Name, Type: t, Leaves: leaves}
		l.change(p, a.args, leaves, wrote, func(s *heap.State) *heap.State { return s.Store(l.at.guard, p.cell, a.args, leaves) })
	}
}

// change takes a step that writes p at args, and keeps track of what that does to edge storage.
// leaves, if not nil, is the one value that is written.
func (l *lowering) change(p *place, args, leaves []term, wrote *heap.Operand, write func(*heap.State) *heap.State) {
	var holders map[*heap.Slot]term
	if p.root.kind == elementRoot || p.root.kind == mapRoot {
		holders = l.holdersOf(p, args[0])
	}
	if l.at == nil {
		return
	}
	l.noteStored(p, args, leaves)
	for _, x := range slices.Concat(leaves, args[min(len(args), 1):]) {
		l.expose(scalar{x})
	}
	next := write(l.at.state)
	next.Holders = holders
	l.step(next, wrote)
	if len(args) > 0 && l.isPrivate(args[0]) && !l.isBorrowed(args[0]) {
		return
	}
	loss := heap.Loss{Cells: map[*heap.Cell]heap.Extent{}, Unknown: "a write through a type parameter"}
	for _, q := range l.places {
		if l.overlaps(p, q) && (len(args) == 0 || args[0].Op != logic.OpApp || !args[0].Sym.New) {
			loss.Cells[q.cell] = heap.Lost
		}
	}
	l.forget(loss, "a write through a type parameter, which may be to another type's field")
}

// writeElements changes the elements of an array of t, where change says so and to what it says.
func (l *lowering) writeElements(t types.Type, arr term, change func(k term) (where term, v value)) {
	r := l.elements(t)
	l.leafPaths(r, nil, func(path []int) {
		if l.isInner(r, path) {
			var e Effects
			if l.touchAll(&e, fieldType(t, path)); len(e.Touches) > 0 && l.footprint != nil {
				refuse("a write to many nodes at once in a function with a footprint")
			}
			valueKeys(&e.Writes, variableKey(fieldType(t, path)), fieldType(t, path))
			l.forget(l.lossOf(&e, "a copy of many "+short(t)), "a copy of many "+short(t)+" at once")
			return
		}
		p := l.place(r, path)
		l.change(p, []term{arr}, nil, &heap.Operand{}, func(s *heap.State) *heap.State {
			return s.Update(l.at.guard, p.cell, arr, func(args []term) (term, []term) {
				where, v := change(args[1])
				return where, l.flatten(fieldAt(v, path), p.typ)
			})
		})
	})
}

// allocate returns a new variable, array or map of the root r. An array has n elements.
func (l *lowering) allocate(r *root, name string, n term) term {
	before := l.at.state
	l.step(before.Allocate(l.at.guard, name, r.sort, r.bit()), nil)
	x := l.at.state.At
	// Terms simplify as if the new objects all differed, so a solver must be told that they do.
	isNew := []term{logic.Not(before.Version(l.prog.AliveCell(r.sort))[0].At(x)), logic.Distinct(x, logic.Zero(r.sort))}
	for _, in := range l.prog.Instrs {
		if s := in.State; in.Op == heap.Step && s.Kind == heap.Alloc && s.At.Sort == r.sort && s.At != x {
			isNew = append(isNew, logic.Implies(in.Guard, logic.Distinct(x, s.At)))
		}
	}
	l.assume(logic.And(isNew...))
	if r.family != nil {
		l.assume(r.family.is(r.typ, x))
	}
	if r.kind != objectRoot || l.isNodeRoot(r) {
		l.makePrivate(x, false)
	}
	switch r.kind {
	case elementRoot:
		l.allocateElements(r, x, n)
	case objectRoot:
		l.allocateInner(address{root: r, args: []term{x}})
	default:
	}
	return x
}

// matters reports whether a t that the function never looks into may still bear on its proof.
func (m *memory) matters(t types.Type) (matters bool) {
	nested(t, func(inner types.Type) { matters = matters || is[*types.Struct](inner) && m.isObject(inner) })
	return matters
}

// allocateInner allocates the objects that lie inside the new variable at a.
func (l *lowering) allocateInner(a address) {
	l.leafPaths(a.root, nil, func(path []int) {
		t := fieldType(a.root.typ, path)
		if !l.isInner(a.root, path) || a.root.knownPlace(path) == nil && !l.matters(t) {
			return
		}
		p, inner := l.place(a.root, path), []term{l.newVariableOf(t, short(t))}
		l.change(p, a.args, inner, nil, func(s *heap.State) *heap.State { return s.Store(l.at.guard, p.cell, a.args, inner) })
	})
}

func (l *lowering) newVariableOf(t types.Type, name string) term {
	n := logic.N(0)
	if a, ok := under(t).(*types.Array); ok {
		n = logic.N(int(a.Len()))
	}
	return l.allocate(l.pointee(t), name, n)
}

// allocateElements allocates the objects that lie inside the n elements of a new array.
func (l *lowering) allocateElements(r *root, arr, n term) {
	var inner []*place
	l.leafPaths(r, nil, func(path []int) {
		if l.isInner(r, path) && (r.knownPlace(path) != nil || l.matters(fieldType(r.typ, path))) {
			inner = append(inner, l.place(r, path))
		}
	})
	count, fixed := n.Small()
	if fixed && count <= 8 || len(inner) == 0 {
		for i := 0; i < count && len(inner) > 0; i++ {
			l.allocateInner(l.elementAt(r.typ, arr, logic.N(i)))
		}
		return
	}
	var e Effects
	nested(r.typ, func(t types.Type) { l.allocEffects(&e, variableKey(t), t) })
	before, loss := l.at.state, l.lossOf(&e, "")
	delete(loss.Grown, r.sort)
	l.forget(loss, "")
	for _, p := range inner {
		fresh := l.at.state.Arbitrary(p.cell.Name, []*logic.Sort{logic.Int}, p.cell.Shape)
		l.step(l.at.state.Update(l.at.guard, p.cell, arr, func(args []term) (term, []term) { return logic.True, heap.Apply(fresh, args[1:]) }), nil)
		l.assume(logic.ForAll(logic.Int, func(k term) term { return logic.Not(before.Alive(fresh[0].At(k))) }))
	}
	l.inventions++
}

// placeElement says what is known of the object inside the element of an array that is at a.
func (l *lowering) placeElement(a address, t types.Type) {
	if l.at == nil || a.root == nil || a.root.kind != elementRoot || !l.isInner(a.root, a.path) {
		return
	}
	x, name := l.objectAt(l.at.state, a), l.place(a.root, a.path).cell.Name
	of := []*logic.Sort{x.Sort}
	l.assume(logic.And(l.exists(l.at.state, l.pointee(t), x),
		logic.Eq(l.rigid("array of "+name, of, a.root.sort).At(x), a.args[0]), logic.Eq(l.rigid("index of "+name, of, logic.Int).At(x), a.args[1])))
}

// assumeNesting says that each object inside a variable exists, and lies inside nothing else.
func (l *lowering) assumeNesting() {
	s := l.at.state
	var inner []*place
	for _, p := range l.places {
		if !p.inner || p.root.kind == elementRoot {
			continue
		}
		inner = append(inner, p)
		xs, exists := l.anyOwner(s, p)
		x := s.Read(p.cell, xs...)[0]
		l.assume(logic.Bind(xs, logic.Implies(exists, l.exists(s, l.pointee(p.typ), x))))
		for _, q := range inner {
			ys, too := l.anyOwner(s, q)
			if y := s.Read(q.cell, ys...)[0]; y.Sort == x.Sort {
				same := logic.False
				if p == q {
					same = logic.AllEq(xs, ys)
				}
				l.assume(logic.Bind(append(slices.Clip(xs), ys...), logic.Implies(logic.And(exists, too, logic.Eq(x, y)), same)))
			}
		}
	}
}

// anyOwner returns variables for the arguments of p, and says that they name something that exists.
func (m *memory) anyOwner(s *heap.State, p *place) (args []term, exists term) {
	if args = logic.NewVars(p.cell.Args); len(args) == 0 {
		return nil, logic.True
	}
	return args, m.exists(s, p.root, args[0])
}
