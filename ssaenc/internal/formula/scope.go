package formula

import (
	"go/token"
	"go/types"
	"maps"
	"slices"

	"github.com/reachvet/reachvet/annot"
	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
	"github.com/reachvet/reachvet/ssaenc/internal/memory"
	"github.com/reachvet/reachvet/ssaenc/internal/source"
)

// A Scope is what the expressions of a contract are read in.
type Scope struct {
	l          *Builder
	State, Old *heap.State
	// Region and oldRegion give the footprint for each sort of node.
	Region, OldRegion func(*logic.Sort) *heap.Domain
	Targs             gotype.Binding

	Params, Results []memory.Value
	Bound           map[*annot.Var]memory.Value
	// Locals holds the values of variables, or their addresses if they are in addressed.
	Locals    map[*types.Var]memory.Value
	Addressed map[*types.Var]bool
	// LocalState is where such a variable is read, even within old.
	LocalState *heap.State
	Visited    func() memory.Set
	// arguments gives, inside a define, the text that its parameters stand for.
	arguments map[string]string
	detached  bool
	// Reaches, if not nil, collects the reach sets that are evaluated.
	Reaches *[]memory.Set
}

// NewScope returns the scope of a contract with these arguments. region gives the nodes that its paths stay within.
func (l *Builder) NewScope(targs gotype.Binding, params []memory.Value, region func(*logic.Sort) *heap.Domain) *Scope {
	state := l.Prog.Entry
	if l.At != nil {
		state = l.At.State
	}
	return &Scope{l: l, State: state, Old: state, Region: region, OldRegion: region, Targs: targs, Params: params, Bound: map[*annot.Var]memory.Value{}}
}

// In returns the scope with another present state.
func (s *Scope) In(state *heap.State) *Scope {
	t := *s
	t.State = state
	return &t
}

// With returns the scope with more names bound.
func (s *Scope) With(vars []*annot.Var, values []memory.Value) *Scope {
	t := *s
	t.Bound = maps.Clone(s.Bound)
	for i, v := range vars {
		t.Bound[v] = values[i]
	}
	return &t
}

// Detached returns the scope of a function literal that is entered from elsewhere, and so has no start to speak of.
func (s *Scope) Detached() *Scope {
	t := s.In(s.State)
	t.detached = true
	return t
}

func (s *Scope) before() *Scope {
	if s.detached {
		source.Refuse("old or fresh in a function literal that is called from elsewhere")
	}
	t := s.In(s.Old)
	t.Region = s.OldRegion
	return t
}

func (s *Scope) typeOf(e annot.Expr) types.Type { return s.Targs.Apply(e.Type()) }

func (s *Scope) values(es []annot.Expr) []memory.Value {
	values := make([]memory.Value, len(es))
	for i, e := range es {
		values[i] = s.Value(e)
	}
	return values
}

// Value returns the value of an expression.
func (s *Scope) Value(e annot.Expr) memory.Value {
	l := s.l
	switch e := e.(type) {
	case *annot.Const:
		return l.Constant(e.Value, s.typeOf(e))
	case *annot.Param:
		return s.Params[e.Index]
	case *annot.Result:
		return s.Results[e.Index]
	case *annot.Bound:
		if s.Bound[e.Var] == nil {
			source.Refuse("%s in a function literal that is called from elsewhere", e.Text())
		}
		return s.Bound[e.Var]
	case *annot.Local:
		if s.Addressed[e.Var] {
			return s.In(s.LocalState).Deref(s.Locals[e.Var], s.typeOf(e))
		}
		return s.Locals[e.Var]
	case *annot.Global:
		if fixed := l.FixedError(e.Var); fixed != nil {
			return fixed
		}
		return s.Deref(s.address(e), s.typeOf(e))
	case *annot.Field:
		if s.isStored(e) {
			return s.Deref(s.address(e), s.typeOf(e))
		}
		return s.Value(e.X).(memory.Record)[e.Index]
	case *annot.Index:
		if t, ok := gotype.Under(s.typeOf(e.X)).(*types.Map); ok {
			has, v := l.EntryAt(s.State, t, memory.TermOf(s.Value(e.X)), l.Flatten(s.Value(e.I), t.Key()))
			return v.Or(has, l.Zero(t.Elem()))
		}
		return s.Element(s.Value(e.X), s.typeOf(e.X), memory.TermOf(s.Value(e.I)))
	case *annot.Convert:
		return l.Convert(s.Value(e.X), s.typeOf(e.X), s.typeOf(e))
	case *annot.Old:
		return s.before().Value(e.X)
	case *annot.Apply:
		return s.With(e.Params, s.values(e.Args)).Value(e.Body)
	}
	if _, ok := e.Type().(*annot.Set); ok {
		return s.set(e)
	}
	return s.operation(e)
}

func (s *Scope) operation(e annot.Expr) memory.Value {
	switch e := e.(type) {
	case *annot.Unary:
		switch e.Op {
		case token.AND:
			return s.address(e.X)
		case token.MUL:
			return s.Deref(s.Value(e.X), s.typeOf(e))
		case token.NOT:
		default:
			return s.l.Unary(e.Op, memory.TermOf(s.Value(e.X)), s.typeOf(e))
		}
	case *annot.Binary:
		if gotype.BasicInfo(s.typeOf(e))&types.IsBoolean == 0 {
			return s.l.Binary(e.Op, s.Value(e.X), s.Value(e.Y), s.typeOf(e.X), false)
		}
	case *annot.Call:
		switch e.Func {
		case annot.Len, annot.Cap:
			return memory.Scalar{Term: s.l.Length(s.State, s.Value(e.Args[0]), s.typeOf(e.Args[0]), e.Func == annot.Cap)}
		case annot.Min, annot.Max:
			return s.l.Extreme(s.values(e.Args), s.typeOf(e), e.Func == annot.Max)
		default:
		}
	}
	return memory.Scalar{Term: s.Claim(e).Term}
}

// isStored reports whether e is a part of the heap, which can be read without reading what is around it.
func (s *Scope) isStored(e annot.Expr) bool {
	switch e := e.(type) {
	case *annot.Global:
		return true
	case *annot.Local:
		return s.Addressed[e.Var]
	case *annot.Unary:
		return e.Op == token.MUL
	case *annot.Field:
		return gotype.Is[*types.Pointer](s.typeOf(e.X)) || s.isStored(e.X)
	case *annot.Index:
		t := s.typeOf(e.X)
		return gotype.Is[*types.Slice](t) || gotype.Is[*types.Pointer](t) || gotype.Is[*types.Array](t) && s.isStored(e.X)
	}
	return false
}

// address returns &e.
func (s *Scope) address(e annot.Expr) memory.Value {
	l, t := s.l, s.typeOf(e)
	if !s.isStored(e) {
		source.Refuse("the address of %s", e.Text())
	}
	switch e := e.(type) {
	case *annot.Global:
		return l.PointerTo(s.State, memory.Pointer{{Cond: logic.True, Root: l.Global(e.Var)}}, t)
	case *annot.Local:
		return s.Locals[e.Var]
	case *annot.Unary:
		return s.Value(e.X)
	case *annot.Field:
		outer, owner := s.pointerOr(e.X)
		return l.FieldOf(s.State, s.Somewhere(outer, owner), owner, e.Index)
	}
	index := e.(*annot.Index)
	if gotype.Is[*types.Slice](s.typeOf(index.X)) {
		view := s.Value(index.X).(memory.Slice)
		return l.PointerTo(s.State, memory.Pointer{l.ElementAt(t, view.Arr, logic.Add(view.Off, memory.TermOf(s.Value(index.I))))}, t)
	}
	outer, _ := s.pointerOr(index.X)
	return l.PointerTo(s.State, memory.Pointer{l.ElementAt(t, memory.TermOf(outer), memory.TermOf(s.Value(index.I)))}, t)
}

// pointerOr returns e if it is a pointer and else its address, and the type that this points to.
func (s *Scope) pointerOr(e annot.Expr) (memory.Value, types.Type) {
	if t := s.typeOf(e); gotype.Is[*types.Pointer](t) {
		return s.Value(e), gotype.Elem(t)
	}
	return s.address(e), s.typeOf(e)
}

// Somewhere returns the addresses of a pointer to a t. Nil counts as one, where there are unknown values.
func (s *Scope) Somewhere(v memory.Value, t types.Type) memory.Pointer {
	if p := s.l.AsPointer(v, t); len(p) > 0 {
		return p
	}
	return s.l.AsPointer(memory.Scalar{Term: logic.Zero(s.l.Pointee(t).Sort)}, t)
}

// Deref returns the t that v points to. Unlike the code, a formula does not panic at nil.
func (s *Scope) Deref(v memory.Value, t types.Type) memory.Value {
	return s.Somewhere(v, t).Pick(func(a memory.Address) memory.Value {
		if a.Local != nil {
			return memory.Part(s.l.ReadLocal(a.Local), a.Steps)
		}
		return s.l.Read(s.State, a, t, nil)
	})
}

// Element returns v[i], for a slice, an array or a pointer to one of type t.
func (s *Scope) Element(v memory.Value, t types.Type, i term) memory.Value {
	switch v := v.(type) {
	case memory.Array:
		return v(i)
	case memory.Slice:
		return s.l.Read(s.State, s.l.ElementAt(gotype.Elem(t), v.Arr, logic.Add(v.Off, i)), gotype.Elem(t), nil)
	}
	return s.Deref(v, gotype.Elem(t)).(memory.Array)(i)
}

// node returns the node that e names.
func (s *Scope) node(e annot.Expr) term { return s.l.NodeOf(s.Value(e), s.typeOf(e)) }

// setType returns the type of the members of the set e.
func (s *Scope) setType(e annot.Expr) types.Type { return s.Targs.Apply(e.Type().(*annot.Set).Elem) }

// Members returns the value of an expression that is a set.
func (s *Scope) Members(e annot.Expr) memory.Set { return s.Value(e).(memory.Set) }

// set lowers the operators and built-ins that make sets.
func (s *Scope) set(e annot.Expr) memory.Set {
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
		a, b := s.Members(e.X), s.Members(e.Y)
		if e.Op == token.ADD {
			return a.Union(b)
		}
		return func(x ...term) term { return logic.And(a(x...), logic.Iff(b(x...), logic.Truth(e.Op == token.AND))) }
	}
	call, l := e.(*annot.Call), s.l
	switch call.Func {
	case annot.Reach:
		g, from := s.graph(call), s.node(call.Args[0])
		reach := func(x ...term) term { return logic.And(g.Path(from, x[0]), l.IsVisible(g.Fields.Family, x[0])) }
		if s.Reaches != nil {
			*s.Reaches = append(*s.Reaches, reach)
		}
		return reach
	case annot.Footprint:
		f := l.FamilyNamed(s.setType(e))
		d, state := s.Region(f.Sort), s.State
		l.Quantified[f.Sort] = true
		return func(x ...term) term {
			return logic.And(state.Alive(x[0]), d.Contains(x[0]), logic.Or(logic.Truth(len(f.Members) == 1), l.IsVisible(f, x[0])))
		}
	case annot.Visited:
		if s.Visited == nil {
			source.Refuse("visited() in this kind of loop")
		}
		return s.Visited()
	default:
		t := s.typeOf(call.Args[0])
		return l.nameSet(l.Members(s.State, s.Value(call.Args[0]), t, nil), l.FamilyNamed(l.NodeElements(t)).Sort, "elems")
	}
}

// graph returns the graph that a built-in speaks of.
func (s *Scope) graph(call *annot.Call) memory.Graph {
	f := s.l.FieldsOf(call.Edges, s.Targs)
	d := s.Region(f.Sort)
	if len(call.Args) == 3 {
		d = s.l.restrict(d, f, s.Members(call.Args[0]))
	}
	return s.l.Graph(s.State, f, d)
}

// restrict returns the part of d that is in a set.
func (l *Builder) restrict(d *heap.Domain, f *memory.Fields, part memory.Set) *heap.Domain {
	if !part(logic.Elem(f.Sort, 1)).Closed() {
		source.Refuse("paths within a set that depends on a quantified variable")
	}
	return l.Prog.Restrict(d, func(x term) term {
		return logic.Or(part(x), logic.And(logic.Truth(f.Hidden), logic.Not(l.IsVisible(f.Family, x))))
	}, nil)
}

// nameSet returns a set as a symbol, where it can be one, so that a proof may do induction with it.
func (l *Builder) nameSet(members memory.Set, sort *logic.Sort, name string) memory.Set {
	probe := members(logic.Elem(sort, 1))
	if !probe.Closed() {
		return members
	}
	if probe.Op == logic.OpApp && slices.Contains(l.Prog.Sets, probe.Sym) {
		return members
	}
	sym := l.sets[probe.Key]
	if sym == nil || sym.Args[0] != sort {
		sym = l.Prog.Sig.Define(name, []*logic.Sort{sort}, func(x []term) term { return members(x...) })
		l.sets[probe.Key], l.Prog.Sets = sym, append(l.Prog.Sets, sym)
	}
	return sym.At
}

// Members returns the nodes in a container at the indices or keys for which only holds, if that is not nil.
func (l *Builder) Members(state *heap.State, v memory.Value, t types.Type, only memory.Set) memory.Set {
	s := &Scope{l: l, State: state}
	return func(x ...term) term {
		var at []term
		var present, node term
		if m, ok := gotype.Under(t).(*types.Map); ok {
			at = logic.NewVars(l.EntriesOf(m).Cell.Args[1:])
			has, held := l.EntryAt(state, m, memory.TermOf(v), at)
			present, node = has, l.NodeIn(m, l.Assemble(m.Key(), at), held)
		} else {
			at = []term{logic.NewVar(logic.Int)}
			present, node = logic.Within(logic.N(0), at[0], l.Length(state, v, t, false)), l.NodeOf(s.Element(v, t, at[0]), l.NodeElements(t))
		}
		if only != nil {
			present = logic.And(present, only(at...))
		}
		return logic.And(logic.NotNil(x[0]), logic.Not(logic.Bind(at, logic.Not(logic.And(present, logic.Eq(node, x[0]))))))
	}
}

// A Builder turns the expressions of contracts into formulas.
type Builder struct {
	*memory.Machine
	sets map[logic.Key]*logic.Sym
	// Quantified holds the sorts that some formula ranges over.
	Quantified map[*logic.Sort]bool
}

// NewBuilder returns a builder of formulas about the heap of m.
func NewBuilder(m *memory.Machine) *Builder {
	return &Builder{Machine: m, sets: map[logic.Key]*logic.Sym{}, Quantified: map[*logic.Sort]bool{}}
}

// ClosedAlong returns the fields along which e is a union of reach sets, or nil.
func (s *Scope) ClosedAlong(e annot.Expr) *memory.Fields {
	switch e := e.(type) {
	case *annot.Binary:
		if f := s.ClosedAlong(e.X); e.Op == token.ADD && f == s.ClosedAlong(e.Y) {
			return f
		}
	case *annot.Call:
		if e.Func == annot.Reach {
			return s.l.FieldsOf(e.Edges, s.Targs)
		}
	}
	return nil
}

// NameMarks is nameSet for the nodes that a search has marked.
func (l *Builder) NameMarks(members memory.Set, sort *logic.Sort) memory.Set {
	named := l.nameSet(members, sort, "marked")
	if sym := named(logic.Elem(sort, 1)).Sym; sym != nil && !slices.Contains(l.Prog.Marks, sym) {
		l.Prog.Marks = append(l.Prog.Marks, sym)
	}
	return named
}
