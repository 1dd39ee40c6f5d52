package ssaenc

import (
	"go/token"
	"go/types"
	"maps"
	"slices"

	"github.com/reachvet/reachvet/annot"
	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
)

// A scope is what the expressions of a contract are read in.
type scope struct {
	l          *lowering
	state, old *heap.State
	// region and oldRegion give the footprint for each sort of node.
	region, oldRegion func(*logic.Sort) *heap.Domain
	targs             binding

	params, results []value
	bound           map[*annot.Var]value
	// locals holds the values of variables, or their addresses if they are in addressed.
	locals    map[*types.Var]value
	addressed map[*types.Var]bool
	visited   func() set
	// arguments gives, inside a define, the text that its parameters stand for.
	arguments map[string]string
	// reaches, if not nil, collects the reach sets that are evaluated.
	reaches *[]set
}

func (l *lowering) newScope(targs binding, params []value, region func(*logic.Sort) *heap.Domain) *scope {
	state := l.prog.Entry
	if l.at != nil {
		state = l.at.state
	}
	return &scope{l: l, state: state, old: state, region: region, oldRegion: region, targs: targs, params: params, bound: map[*annot.Var]value{}}
}

// in returns the scope with another present state.
func (s *scope) in(state *heap.State) *scope {
	t := *s
	t.state = state
	return &t
}

// with returns the scope with more names bound.
func (s *scope) with(vars []*annot.Var, values []value) *scope {
	t := *s
	t.bound = maps.Clone(s.bound)
	for i, v := range vars {
		t.bound[v] = values[i]
	}
	return &t
}

func (s *scope) before() *scope {
	t := s.in(s.old)
	t.region = s.oldRegion
	return t
}

func (s *scope) typeOf(e annot.Expr) types.Type { return s.targs.apply(e.Type()) }

func (s *scope) values(es []annot.Expr) []value {
	values := make([]value, len(es))
	for i, e := range es {
		values[i] = s.value(e)
	}
	return values
}

func (s *scope) value(e annot.Expr) value {
	l := s.l
	switch e := e.(type) {
	case *annot.Const:
		return l.constant(e.Value, s.typeOf(e))
	case *annot.Param:
		if e.Index >= len(s.params) {
			refuse("old(%s) in a function literal that is called from elsewhere", e.Text())
		}
		return s.params[e.Index]
	case *annot.Result:
		return s.results[e.Index]
	case *annot.Bound:
		if s.bound[e.Var] == nil {
			refuse("%s in a function literal that is called from elsewhere", e.Text())
		}
		return s.bound[e.Var]
	case *annot.Local:
		if s.addressed[e.Var] {
			return s.deref(s.locals[e.Var], s.typeOf(e))
		}
		return s.locals[e.Var]
	case *annot.Global:
		if fixed := l.fixedError(e.Var); fixed != nil {
			return fixed
		}
		return s.deref(s.address(e), s.typeOf(e))
	case *annot.Field:
		if s.isStored(e) {
			return s.deref(s.address(e), s.typeOf(e))
		}
		return s.value(e.X).(record)[e.Index]
	case *annot.Index:
		if t, ok := under(s.typeOf(e.X)).(*types.Map); ok {
			has, v := l.entryAt(s.state, t, termOf(s.value(e.X)), l.flatten(s.value(e.I), t.Key()))
			return v.or(has, l.zero(t.Elem()))
		}
		return s.element(s.value(e.X), s.typeOf(e.X), termOf(s.value(e.I)))
	case *annot.Convert:
		return l.convert(s.value(e.X), s.typeOf(e.X), s.typeOf(e))
	case *annot.Old:
		return s.before().value(e.X)
	case *annot.Apply:
		return s.with(e.Params, s.values(e.Args)).value(e.Body)
	}
	if _, ok := e.Type().(*annot.Set); ok {
		return s.set(e)
	}
	return s.operation(e)
}

func (s *scope) operation(e annot.Expr) value {
	switch e := e.(type) {
	case *annot.Unary:
		switch e.Op {
		case token.AND:
			return s.address(e.X)
		case token.MUL:
			return s.deref(s.value(e.X), s.typeOf(e))
		case token.NOT:
		default:
			return s.l.unary(e.Op, termOf(s.value(e.X)), s.typeOf(e))
		}
	case *annot.Binary:
		if basicInfo(s.typeOf(e))&types.IsBoolean == 0 {
			return s.l.binary(e.Op, s.value(e.X), s.value(e.Y), s.typeOf(e.X), false)
		}
	case *annot.Call:
		switch e.Func {
		case annot.Len, annot.Cap:
			return scalar{s.l.length(s.state, s.value(e.Args[0]), s.typeOf(e.Args[0]), e.Func == annot.Cap)}
		case annot.Min, annot.Max:
			return s.l.extreme(s.values(e.Args), s.typeOf(e), e.Func == annot.Max)
		default:
		}
	}
	return scalar{s.claim(e).Term}
}

// isStored reports whether e is a part of the heap, which can be read without reading what is around it.
func (s *scope) isStored(e annot.Expr) bool {
	switch e := e.(type) {
	case *annot.Global:
		return true
	case *annot.Local:
		return s.addressed[e.Var]
	case *annot.Unary:
		return e.Op == token.MUL
	case *annot.Field:
		return is[*types.Pointer](s.typeOf(e.X)) || s.isStored(e.X)
	case *annot.Index:
		t := s.typeOf(e.X)
		return is[*types.Slice](t) || is[*types.Pointer](t) || is[*types.Array](t) && s.isStored(e.X)
	}
	return false
}

// address returns &e.
func (s *scope) address(e annot.Expr) value {
	l, t := s.l, s.typeOf(e)
	if !s.isStored(e) {
		refuse("the address of %s", e.Text())
	}
	switch e := e.(type) {
	case *annot.Global:
		return l.pointerTo(s.state, pointer{{cond: logic.True, root: l.global(e.Var)}}, t)
	case *annot.Local:
		return s.locals[e.Var]
	case *annot.Unary:
		return s.value(e.X)
	case *annot.Field:
		outer, owner := s.pointerOr(e.X)
		return l.fieldOf(s.state, s.somewhere(outer, owner), owner, e.Index)
	}
	index := e.(*annot.Index)
	if is[*types.Slice](s.typeOf(index.X)) {
		view := s.value(index.X).(slice)
		return l.pointerTo(s.state, pointer{l.elementAt(t, view.arr, logic.Add(view.off, termOf(s.value(index.I))))}, t)
	}
	outer, _ := s.pointerOr(index.X)
	return l.pointerTo(s.state, pointer{l.elementAt(t, termOf(outer), termOf(s.value(index.I)))}, t)
}

// pointerOr returns e if it is a pointer and else its address, and the type that this points to.
func (s *scope) pointerOr(e annot.Expr) (value, types.Type) {
	if t := s.typeOf(e); is[*types.Pointer](t) {
		return s.value(e), elem(t)
	}
	return s.address(e), s.typeOf(e)
}

// somewhere returns the addresses of a pointer to a t. Nil counts as one, where there are unknown values.
func (s *scope) somewhere(v value, t types.Type) pointer {
	if p := s.l.asPointer(v, t); len(p) > 0 {
		return p
	}
	return s.l.asPointer(scalar{logic.Zero(s.l.pointee(t).sort)}, t)
}

func (s *scope) deref(v value, t types.Type) value {
	return s.somewhere(v, t).pick(func(a address) value {
		if a.local != nil {
			return part(s.l.readLocal(a.local), a.steps)
		}
		return s.l.read(s.state, a, t, nil)
	})
}

// element returns v[i], for a slice, an array or a pointer to one of type t.
func (s *scope) element(v value, t types.Type, i term) value {
	switch v := v.(type) {
	case array:
		return v(i)
	case slice:
		return s.l.read(s.state, s.l.elementAt(elem(t), v.arr, logic.Add(v.off, i)), elem(t), nil)
	}
	return s.deref(v, elem(t)).(array)(i)
}

// node returns the node that e names.
func (s *scope) node(e annot.Expr) term { return s.l.nodeOf(s.value(e), s.typeOf(e)) }

// setType returns the type of the members of the set e.
func (s *scope) setType(e annot.Expr) types.Type { return s.targs.apply(e.Type().(*annot.Set).Elem) }

func (s *scope) members(e annot.Expr) set { return s.value(e).(set) }

// set lowers the operators and built-ins that make sets.
func (s *scope) set(e annot.Expr) set {
	switch e := e.(type) {
	case *annot.SetLit:
		nodes := make([]term, len(e.Elems))
		for i, member := range e.Elems {
			nodes[i] = s.node(member)
		}
		return func(x ...term) term {
			some := logic.False
			for _, node := range nodes {
				some = logic.Or(some, logic.Eq(x[0], node))
			}
			return logic.And(logic.NotNil(x[0]), some)
		}
	case *annot.Binary:
		a, b := s.members(e.X), s.members(e.Y)
		if e.Op == token.ADD {
			return a.union(b)
		}
		return func(x ...term) term { return logic.And(a(x...), logic.Iff(b(x...), logic.Truth(e.Op == token.AND))) }
	}
	call, l := e.(*annot.Call), s.l
	switch call.Func {
	case annot.Reach:
		g, from := s.graph(call), s.node(call.Args[0])
		reach := func(x ...term) term { return logic.And(g.Path(from, x[0]), l.isVisible(g.fields.family, x[0])) }
		if s.reaches != nil {
			*s.reaches = append(*s.reaches, reach)
		}
		return reach
	case annot.Footprint:
		f := l.familyNamed(s.setType(e))
		d, state := s.region(f.sort), s.state
		l.quantified[f.sort] = true
		return func(x ...term) term {
			return logic.And(state.Alive(x[0]), d.Contains(x[0]), logic.Or(logic.Truth(len(f.members) == 1), l.isVisible(f, x[0])))
		}
	case annot.Visited:
		if s.visited == nil {
			refuse("visited() in this kind of loop")
		}
		return s.visited()
	default:
		t := s.typeOf(call.Args[0])
		return l.nameSet(l.members(s.state, s.value(call.Args[0]), t, nil), l.familyNamed(l.nodeElements(t)).sort, "elems")
	}
}

// graph returns the graph that a built-in speaks of.
func (s *scope) graph(call *annot.Call) graph {
	f := s.l.fieldsOf(call.Edges, s.targs)
	d := s.region(f.Sort)
	if len(call.Args) == 3 {
		d = s.l.restrict(d, f, s.members(call.Args[0]))
	}
	return s.l.graph(s.state, f, d)
}

// restrict returns the part of d that is in a set.
func (l *lowering) restrict(d *heap.Domain, f *fields, part set) *heap.Domain {
	if !part(logic.Elem(f.Sort, 1)).Closed() {
		refuse("paths within a set that depends on a quantified variable")
	}
	return l.prog.Restrict(d, func(x term) term {
		return logic.Or(part(x), logic.And(logic.Truth(f.hidden), logic.Not(l.isVisible(f.family, x))))
	}, nil)
}

// nameSet returns a set as a symbol, where it can be one, so that a proof may do induction with it.
func (l *lowering) nameSet(members set, sort *logic.Sort, name string) set {
	probe := members(logic.Elem(sort, 1))
	if !probe.Closed() {
		return members
	}
	if probe.Op == logic.OpApp && slices.Contains(l.prog.Sets, probe.Sym) {
		return members
	}
	sym := l.sets[probe.Key]
	if sym == nil || sym.Args[0] != sort {
		sym = l.prog.Sig.Define(name, []*logic.Sort{sort}, func(x []term) term { return members(x...) })
		l.sets[probe.Key], l.prog.Sets = sym, append(l.prog.Sets, sym)
	}
	return sym.At
}

// isNodeType reports whether a t can name a node.
func (m *memory) isNodeType(t types.Type) bool {
	return m.isEdgeInterface(t) || is[*types.Pointer](t) && m.isNode(elem(t))
}

func (p *Package) isEdgeInterface(t types.Type) bool {
	return is[*types.Interface](t) && origin(t) != nil && slices.ContainsFunc(p.slots, func(s annot.Slot) bool { return origin(slotTarget(s)) == origin(t) })
}

// nodeElements returns the type by which a container of type t holds nodes, or nil.
func (m *memory) nodeElements(t types.Type) types.Type {
	switch u := under(t).(type) {
	case *types.Pointer:
		if !is[*types.Array](u.Elem()) {
			return nil
		}
		return m.nodeElements(u.Elem())
	case *types.Map:
		if m.isNodeType(u.Key()) {
			return u.Key()
		}
	case *types.Slice, *types.Array:
	default:
		return nil
	}
	if m.isNodeType(elem(t)) {
		return elem(t)
	}
	return nil
}

// nodeIn returns the node of a map's entry.
func (m *memory) nodeIn(t *types.Map, key, v value) term {
	if m.isNodeType(t.Key()) {
		return m.nodeOf(key, t.Key())
	}
	return m.nodeOf(v, t.Elem())
}

// members returns the nodes in a container at the indices or keys for which only holds, if that is not nil.
func (l *lowering) members(state *heap.State, v value, t types.Type, only set) set {
	s := &scope{l: l, state: state}
	return func(x ...term) term {
		var at []term
		var present, node term
		if m, ok := under(t).(*types.Map); ok {
			at = logic.NewVars(l.entriesOf(m).cell.Args[1:])
			has, held := l.entryAt(state, m, termOf(v), at)
			present, node = has, l.nodeIn(m, l.assemble(m.Key(), at), held)
		} else {
			at = []term{logic.NewVar(logic.Int)}
			present, node = logic.Within(logic.N(0), at[0], l.length(state, v, t, false)), l.nodeOf(s.element(v, t, at[0]), l.nodeElements(t))
		}
		if only != nil {
			present = logic.And(present, only(at...))
		}
		return logic.And(logic.NotNil(x[0]), logic.Not(logic.Bind(at, logic.Not(logic.And(present, logic.Eq(node, x[0]))))))
	}
}

// storageOf returns the cell and the object that hold the elements of a container, or nil for an array value.
func (m *memory) storageOf(v value, t types.Type) (*heap.Cell, term) {
	switch u := under(t).(type) {
	case *types.Map:
		return m.entriesOf(u).cell, termOf(v)
	case *types.Slice:
		return m.place(m.elements(u.Elem()), nil).cell, v.(slice).arr
	case *types.Pointer:
		return m.place(m.pointee(u.Elem()), nil).cell, termOf(v)
	}
	return nil, nil
}
