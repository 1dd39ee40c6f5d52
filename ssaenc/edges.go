package ssaenc

import (
	"fmt"
	"go/types"
	"slices"

	"github.com/reachvet/reachvet/annot"
	"github.com/reachvet/reachvet/axioms"
	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
)

// A slot is an edge field of one instance of a type. An edge through a pointer to a second struct is
// two hops, with a slot for each, and that struct's objects are nodes of the graph that users do not see.
type slot struct {
	heap.Slot
	field *place
	via   []int
	keys  bool
}

// fields is a list of slots.
type fields struct {
	heap.Fields
	slots  []*slot
	family *family
	hidden bool // some edges pass through a second struct
}

// fieldsOf returns the slots of edges, with the type arguments of targs.
func (l *lowering) fieldsOf(edges *annot.Edges, targs binding) *fields {
	f := &fields{family: l.pointee(targs.apply(edges.Node)).family}
	for _, s := range edges.Slots {
		s.Owner = named(targs.apply(s.Owner))
		f.slots, f.hidden = append(f.slots, l.slotsOf(s)...), f.hidden || second(s) != nil
	}
	slices.SortFunc(f.slots, func(a, b *slot) int { return slices.Index(l.slots, a) - slices.Index(l.slots, b) })
	f.slots, f.Sort = slices.Compact(f.slots), f.family.sort
	id := fmt.Sprint(slices.Index(l.families, f.family))
	for _, s := range f.slots {
		if s.field.root.sort != f.Sort {
			refuse("edges between different instances of a generic type")
		}
		f.Slots, id = append(f.Slots, &s.Slot), fmt.Sprint(id, " ", slices.Index(l.slots, s))
	}
	if l.fields[id] == nil {
		l.fields[id] = f
	}
	return l.fields[id]
}

// defaultFields returns the default edges of the node type t.
func (l *lowering) defaultFields(t types.Type) *fields {
	edges := l.structs[origin(t)].Edges
	return l.fieldsOf(edges, match(instance(edges.Node), t, binding{}))
}

func (l *lowering) slotsOf(s annot.Slot) []*slot {
	if t := second(s); t != nil {
		return []*slot{l.slotAt(s.Name, s.Owner, s.Path, nil, s.Keys), l.slotAt(s.Name, t, s.Via, nil, false)}
	}
	if is[*types.Struct](fieldType(s.Owner, s.Path)) {
		return []*slot{l.slotAt(s.Name, s.Owner, slices.Concat(s.Path, s.Via), nil, false)}
	}
	return []*slot{l.slotAt(s.Name, s.Owner, s.Path, s.Via, s.Keys)}
}

func (l *lowering) slotAt(name string, owner types.Type, path, via []int, keys bool) *slot {
	r := l.pointee(owner)
	l.needFlat(r, path[:len(path)-1], name)
	p := l.place(r, path)
	for _, s := range l.slots {
		if s.field == p && slices.Equal(s.via, via) {
			return s
		}
	}
	s := &slot{Slot: heap.Slot{Name: name, Field: p.cell}, field: p, via: via, keys: keys}
	switch u := under(p.typ).(type) {
	case *types.Slice, *types.Array:
		if len(via) > 0 {
			l.needFlat(l.elements(elem(u)), via[:len(via)-1], name)
		}
		s.Storage = l.place(l.elements(elem(u)), via).cell
	case *types.Map:
		s.Storage = l.place(l.entries(u), nil).cell
	default:
		s.Target = func(state *heap.State, x term) term {
			_, present, y := l.slotEntry(state, s, x)
			return logic.Ite(present, y, logic.Zero(y.Sort))
		}
	}
	s.Holds = func(state *heap.State, x term, set axioms.Set) term {
		vars, present, y := l.slotEntry(state, s, x)
		return logic.Not(logic.Bind(vars, logic.Not(logic.And(present, set(y)))))
	}
	l.slots = append(l.slots, s)
	s.Holds(l.prog.Entry, logic.NewVar(r.sort), logic.NotNil) // learns what the layout needs
	return s
}

func (l *lowering) needFlat(r *root, path []int, name string) {
	for i := range len(path) + 1 {
		if l.isInner(r, path[:i]) {
			refuse("the edge field %s, which lies in a struct that has directives of its own or is quantified over", name)
		}
	}
}

// slotEntry returns variables that pick one entry in the slot of x, whether there is such an entry, and its node.
func (l *lowering) slotEntry(state *heap.State, s *slot, x term) (vars []term, present, node term) {
	t, leaves := s.field.typ, state.Read(s.Field, x)
	present = s.field.root.family.is(s.field.root.typ, x)
	var v value
	switch u := under(t).(type) {
	case *types.Slice, *types.Array:
		k := logic.NewVar(logic.Int)
		if a, ok := u.(*types.Array); ok {
			present = logic.And(present, logic.NotNil(leaves[0]), logic.Within(logic.N(0), k, logic.N(int(a.Len()))))
		} else {
			present = logic.And(present, l.assemble(t, leaves).(slice).covers(k))
		}
		vars, t = []term{k}, fieldType(elem(u), s.via)
		v = l.assemble(t, state.Read(s.Storage, leaves[0], k))
	case *types.Map:
		vars = logic.NewVars(s.Storage.Args[1:])
		has, held := l.entryAt(state, u, leaves[0], vars)
		if present, t, v = logic.And(present, has), u.Elem(), held; s.keys {
			t, v = u.Key(), l.assemble(u.Key(), vars)
		}
		t, v = fieldType(t, s.via), fieldAt(v, s.via)
	default:
		v = l.assemble(t, leaves)
	}
	return vars, present, l.nodeOf(v, t)
}

// declareSlots makes the slots that any directive names, for the node types that the function uses:
// a write must know of each that it may change before any contract speaks of it.
func (l *lowering) declareSlots() {
	for i := 0; i < len(l.roots); i++ {
		r := l.roots[i]
		for _, s := range l.Package.slots {
			if r.kind == objectRoot && origin(s.Owner) == origin(r.typ) && r.knownPlace(slotPath(s)) != nil {
				s.Owner = named(r.typ)
				l.slotsOf(s)
			}
		}
	}
}

func slotPath(s annot.Slot) []int {
	if is[*types.Struct](fieldType(s.Owner, s.Path)) {
		return slices.Concat(s.Path, s.Via)
	}
	return s.Path
}

// A graph is the edges along some fields from a domain, in one state, as users see it.
type graph struct {
	axioms.Graph
	fields *fields
	domain *heap.Domain
	state  *heap.State
}

func (l *lowering) graph(state *heap.State, f *fields, d *heap.Domain) graph {
	g := graph{state.View(&f.Fields, d), f, d, state}
	if !f.hidden {
		return g
	}
	hops := g.Graph
	g.Has = func(x term) term { return logic.And(hops.Has(x), l.isVisible(f.family, x)) }
	g.Slots = []axioms.Slot{func(x term, set axioms.Set) term {
		return hops.Some(x, func(y term) term {
			return logic.And(logic.NotNil(y), logic.Ite(l.isVisible(f.family, y), set(y), hops.Some(y, func(z term) term { return logic.And(logic.NotNil(z), set(z)) })))
		})
	}}
	return g
}

// isVisible says that x is a node, and no second struct.
func (l *lowering) isVisible(f *family, x term) term { return f.among(l.isNode, x) }

func (g graph) route(via ...term) *heap.Route {
	return &heap.Route{Fields: &g.fields.Fields, Domain: g.domain, State: g.state, Via: via}
}
