package ssaenc

import (
	"go/types"
	"slices"

	"github.com/reachvet/reachvet/annot"
	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
)

// A family is the types that edges join in one graph: through an interface, through a second
// struct, or by pointing from one node type to another. Most types are alone in theirs.
type family struct {
	members []types.Type
	sort    *logic.Sort
	kind    *logic.Sym // the index of an object's type; nil if there is one member
}

// is says that x has the type t.
func (f *family) is(t types.Type, x term) term {
	if f.kind == nil {
		return logic.True
	}
	return logic.Eq(f.kind.At(x), logic.N(slices.IndexFunc(f.members, identical(t))))
}

func (f *family) bit(t types.Type) heap.Types { return 1 << slices.IndexFunc(f.members, identical(t)) }

// bit returns the root's type among those of its sort.
func (r *root) bit() heap.Types {
	if r.family == nil {
		return 1
	}
	return r.family.bit(r.typ)
}

// among says that the type of x is one for which test holds.
func (f *family) among(test func(types.Type) bool, x term) term {
	var kinds []term
	for _, t := range f.members {
		if test(t) {
			kinds = append(kinds, f.is(t, x))
		}
	}
	if len(kinds) == len(f.members) {
		return logic.True
	}
	return logic.Or(kinds...)
}

// slotElement returns the type of what an edge field holds one or many of.
func slotElement(s annot.Slot) types.Type {
	t := fieldType(s.Owner, s.Path)
	switch u := under(t).(type) {
	case *types.Map:
		if s.Keys {
			return u.Key()
		}
		return u.Elem()
	case *types.Slice, *types.Array:
		return elem(t)
	}
	return t
}

// second returns the struct that the edges of s pass through by pointer, or nil.
func second(s annot.Slot) types.Type {
	if t := slotElement(s); s.Via != nil && is[*types.Pointer](t) {
		return types.Unalias(elem(t))
	}
	return nil
}

func (p *Package) isSecond(t types.Type) bool {
	return origin(t) != nil && slices.ContainsFunc(p.slots, func(s annot.Slot) bool { return second(s) != nil && origin(second(s)) == origin(t) })
}

// slotTarget returns the pointer or interface type that an edge of s ends in.
func slotTarget(s annot.Slot) types.Type {
	if t := second(s); t != nil {
		return fieldType(t, s.Via)
	}
	return fieldType(slotElement(s), s.Via)
}

// nodesOf returns the node types that a pointer or an interface of type t may name.
func (p *Package) nodesOf(t types.Type) (nodes []types.Type) {
	i, ok := under(t).(*types.Interface)
	if !ok {
		return []types.Type{types.Unalias(elem(t))}
	}
	for _, s := range p.structList {
		node := types.Type(instance(named(s.Name.Type())))
		if named(t) != nil {
			node = bind(named(node).TypeParams(), parts(t)).apply(node)
		}
		if s.Edges != nil && types.Implements(types.NewPointer(node), i) {
			nodes = append(nodes, node)
		}
	}
	return nodes
}

// joined returns the types that a slot joins, its owner first.
func (p *Package) joined(s annot.Slot) []types.Type {
	ts := append([]types.Type{instance(s.Owner)}, p.nodesOf(slotTarget(s))...)
	if t := second(s); t != nil {
		ts = append(ts, t)
	}
	return ts
}

// match returns the binding that makes pattern t, as far as their type arguments show it.
func match(pattern, t types.Type, b binding) binding {
	if param, ok := types.Unalias(pattern).(*types.TypeParam); ok {
		b[param] = t
	} else if patterns, ts := parts(pattern), parts(t); len(patterns) == len(ts) {
		for i := range ts {
			match(patterns[i], ts[i], b)
		}
	}
	return b
}

const maxFamily = 64

func (m *memory) familyOf(t types.Type) *family {
	for _, f := range m.families {
		if slices.ContainsFunc(f.members, identical(t)) {
			return f
		}
	}
	f := &family{members: []types.Type{t}, sort: m.prog.Sig.Sort(short(t))}
	for i := 0; i < len(f.members) && origin(t) != nil; i++ {
		for _, s := range m.slots {
			ts := m.joined(s)
			at := slices.IndexFunc(ts, func(u types.Type) bool { return origin(u) == origin(f.members[i]) })
			if at < 0 {
				continue
			}
			b := match(ts[at], f.members[i], binding{})
			for _, u := range ts {
				sameOrigin := func(v types.Type) bool { return origin(v) == origin(u) }
				if types.Identical(b.apply(ts[at]), f.members[i]) && !slices.ContainsFunc(f.members, sameOrigin) {
					f.members = append(f.members, b.apply(u))
				}
			}
		}
	}
	if len(f.members) > maxFamily {
		refuse("a graph of more than %d types", maxFamily)
	}
	if len(f.members) > 1 {
		f.kind = m.prog.Sig.Func("kind", []*logic.Sort{f.sort}, logic.Int)
		f.kind.Age = 0
		f.kind.Fact = logic.Abstract(f.kind.Args, func(x []term) term {
			return logic.Within(logic.N(0), f.kind.At(x...), logic.N(len(f.members)))
		})
	}
	m.families = append(m.families, f)
	for _, member := range f.members[1:] {
		m.pointee(member) // code that is not followed may allocate any of them
	}
	return f
}

// familyNamed returns the family of the nodes that a pointer or an interface of type t may name.
func (m *memory) familyNamed(t types.Type) *family {
	nodes := m.nodesOf(t)
	if len(nodes) == 0 {
		refuse("%s, which no node type implements", short(t))
	}
	for _, node := range nodes {
		m.requireObject(node)
	}
	return m.pointee(nodes[0]).family
}

// nodeOf returns the node that v, a pointer or an interface of type t, names.
func (m *memory) nodeOf(v value, t types.Type) term {
	boxed, ok := v.(iface)
	if !ok {
		m.familyNamed(t)
		return termOf(v)
	}
	for _, node := range m.nodesOf(t) {
		m.requireBoxed(node)
	}
	return boxed.leaves[m.nodeLeaf(m.familyNamed(t).sort)]
}

// asValue returns the pointer or interface of type t that names the node x.
func (m *memory) asValue(x term, t types.Type) value {
	if !is[*types.Interface](t) {
		return scalar{x}
	}
	v, f := m.zero(t), m.familyNamed(t)
	for _, node := range m.nodesOf(t) {
		v = m.boxNode(x, node).or(f.is(node, x), v)
	}
	return v
}

// hasType says that the object x can be named by a pointer or an interface of type t.
func (m *memory) hasType(x term, t types.Type) term {
	nodes := m.nodesOf(t)
	return m.familyNamed(t).among(func(u types.Type) bool {
		return slices.ContainsFunc(nodes, func(n types.Type) bool { return types.Identical(m.canonical(n), u) })
	}, x)
}
