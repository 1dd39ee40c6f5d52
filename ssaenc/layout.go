package ssaenc

import (
	"go/types"
	"math"
	"slices"

	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
)

// This file lays out values as lists of terms, their leaves, in which form the heap holds them.

// maxFlatArray is the longest array that is laid out, as it must be in a map or an interface.
const maxFlatArray = 64

var (
	stringType = types.Typ[types.String]
	intType    = types.Typ[types.Int]
	funcType   = types.NewSignatureType(nil, nil, nil, nil, nil, false)
	anyType    = types.NewInterfaceType(nil, nil)
)

// opaqueSort returns the sort of the values of a type of which only identity is modelled.
func (m *memory) opaqueSort(t types.Type) *logic.Sort {
	sort, _ := m.opaque.At(t).(*logic.Sort)
	if sort == nil {
		sort = m.prog.Sig.Sort(short(t))
		m.opaque.Set(t, sort)
	}
	return sort
}

func sortsOf(s heap.Shape) []*logic.Sort {
	sorts := make([]*logic.Sort, len(s.Leaves))
	for i, leaf := range s.Leaves {
		sorts[i] = leaf.Sort
	}
	return sorts
}

func concat(names []string, shapes ...heap.Shape) (all heap.Shape) {
	for i, s := range shapes {
		for _, leaf := range s.Leaves {
			leaf.Name = names[i] + leaf.Name
			all.Leaves = append(all.Leaves, leaf)
		}
	}
	all.Valid = func(state *heap.State, leaves []term) term {
		valid := logic.True
		for _, s := range shapes {
			if s.Valid != nil {
				valid = logic.And(valid, s.Valid(state, leaves[:len(s.Leaves)]))
			}
			leaves = leaves[len(s.Leaves):]
		}
		return valid
	}
	return all
}

func oneLeaf(leaf heap.Leaf, valid func(s *heap.State, v term) term) heap.Shape {
	shape := heap.Shape{Leaves: []heap.Leaf{leaf}}
	if valid != nil {
		shape.Valid = func(s *heap.State, v []term) term { return valid(s, v[0]) }
	}
	return shape
}

func nilOrAlive(s *heap.State, x term) term { return logic.Or(logic.IsZero(x), s.Alive(x)) }

func (m *memory) shape(t types.Type) heap.Shape {
	shape, ok := m.shapes.At(t).(heap.Shape)
	if !ok {
		shape = m.newShape(t)
		m.shapes.Set(t, shape)
	}
	return shape
}

func (m *memory) newShape(t types.Type) heap.Shape {
	switch u := under(t).(type) {
	case *types.Basic:
		return m.basicShape(u)
	case *types.Pointer:
		return m.pointerShape(u.Elem())
	case *types.Slice:
		return m.sliceShape(u)
	case *types.Map:
		return oneLeaf(heap.Leaf{Sort: m.entries(u).sort, Storage: true}, nilOrAlive)
	case *types.Interface:
		return m.interfaceShape(u)
	case *types.Signature:
		return oneLeaf(heap.Leaf{Sort: m.opaqueSort(funcType)}, nil)
	case *types.Chan:
		return oneLeaf(heap.Leaf{Sort: m.opaqueSort(types.NewChan(types.SendRecv, anyType))}, nil)
	case *types.Struct, *types.Tuple, *types.Array:
		var names []string
		var shapes []heap.Shape
		for i, part := range components(u) {
			name := ""
			if s, ok := u.(*types.Struct); ok {
				name = "." + s.Field(i).Name()
			}
			names, shapes = append(names, name), append(shapes, m.shape(part))
		}
		return concat(names, shapes...)
	default:
		return oneLeaf(heap.Leaf{Sort: m.opaqueSort(u)}, nil)
	}
}

// components returns the types of the parts of a struct, a tuple or an array.
func components(t types.Type) []types.Type {
	a, ok := under(t).(*types.Array)
	if !ok {
		return parts(under(t))
	}
	if a.Len() > maxFlatArray {
		refuse("an array of more than %d elements as a whole", maxFlatArray)
	}
	return slices.Repeat([]types.Type{a.Elem()}, int(a.Len()))
}

func (m *memory) basicShape(t *types.Basic) heap.Shape {
	switch info := t.Info(); {
	case info&types.IsBoolean != 0:
		return oneLeaf(heap.Leaf{Sort: logic.Bool}, nil)
	case info&types.IsInteger != 0:
		lo, hi := m.limits(t)
		return oneLeaf(heap.Leaf{Sort: logic.Int}, func(_ *heap.State, v term) term {
			return logic.And(logic.Le(logic.Big(lo), v), logic.Le(v, logic.Big(hi)))
		})
	case info&types.IsFloat != 0:
		return oneLeaf(heap.Leaf{Sort: logic.Int}, func(_ *heap.State, v term) term {
			return logic.And(logic.Le(floatCode(math.Inf(-1)), v), logic.Le(v, notANumber))
		})
	case info&types.IsString != 0:
		t = stringType
	}
	return oneLeaf(heap.Leaf{Sort: m.opaqueSort(t)}, nil)
}

func (m *memory) sliceShape(t *types.Slice) heap.Shape {
	_, maxInt := m.limits(intType)
	return heap.Shape{
		Leaves: []heap.Leaf{
			{Sort: m.elements(t.Elem()).sort, Storage: true}, {Name: ".off", Sort: logic.Int, Size: true, Offset: true},
			{Name: ".len", Sort: logic.Int, Size: true}, {Name: ".cap", Sort: logic.Int, Size: true},
		},
		Valid: func(s *heap.State, v []term) term {
			arr, off, length, capacity := v[0], v[1], v[2], v[3]
			return logic.And(logic.Le(logic.N(0), off), logic.Le(logic.N(0), length), logic.Le(length, capacity),
				logic.Le(capacity, logic.Big(maxInt)), logic.Ite(logic.IsZero(arr), logic.IsZero(capacity), s.Alive(arr)))
		},
	}
}

// pointerShape lays out a pointer that has several homes as the number of one, a reference of each
// sort that they need, and a position in an array.
func (m *memory) pointerShape(t types.Type) heap.Shape {
	own := m.pointee(t)
	if m.isObject(t) || len(m.homes(t)) == 1 {
		return oneLeaf(heap.Leaf{Sort: own.sort}, func(s *heap.State, x term) term {
			return logic.Or(logic.IsZero(x), m.exists(s, own, x))
		})
	}
	homes := m.homes(t)
	shape := heap.Shape{Leaves: []heap.Leaf{{Name: ".home", Sort: logic.Int}, {Name: ".index", Sort: logic.Int, Size: true}}}
	for _, home := range homes {
		if sort := m.root(home.rootID).sort; sort != nil && !slices.Contains(sortsOf(shape), sort) {
			shape.Leaves = append(shape.Leaves, heap.Leaf{Name: "." + sort.Name, Sort: sort})
		}
	}
	shape.Valid = func(s *heap.State, leaves []term) term {
		valid := logic.Within(logic.N(0), leaves[0], logic.N(len(homes)))
		for _, a := range m.addresses(t, leaves) {
			if len(a.args) > 0 {
				valid = logic.And(valid, logic.Implies(a.cond, m.exists(s, a.root, a.args[0])))
			}
		}
		return valid
	}
	return shape
}

// exists says that x is an allocated variable of the root r.
func (m *memory) exists(s *heap.State, r *root, x term) term {
	if r.family == nil {
		return s.Alive(x)
	}
	return logic.And(s.Alive(x), r.family.is(r.typ, x))
}

func leafOfSort(leaves []term, sort *logic.Sort) int {
	return slices.IndexFunc(leaves, func(t term) bool { return t.Sort == sort })
}

// addresses returns the pointer to a t that has these leaves.
func (m *memory) addresses(t types.Type, leaves []term) (p pointer) {
	for i, home := range m.homes(t) {
		a := address{cond: logic.True, root: m.root(home.rootID), path: home.path}
		if a.root.sort != nil {
			a.args = []term{leaves[leafOfSort(leaves, a.root.sort)]}
		}
		if a.root.kind == elementRoot {
			a.args = append(a.args, leaves[1])
		}
		if len(leaves) > 1 {
			a.cond = logic.Eq(leaves[0], logic.N(i))
		}
		if i == 0 {
			a.cond = logic.And(a.cond, logic.NotNil(a.args[0]))
		}
		if a.cond.Op != logic.OpFalse {
			p = append(p, a)
		}
	}
	return p
}

func (m *memory) pointerLeaves(p pointer, t types.Type) []term {
	zero := zeros(m.shape(types.NewPointer(t)))
	leaves := zero
	for _, a := range p {
		if a.local != nil {
			refuse("the address of %s here", a.local.name)
		}
		id := placeID{a.root.rootID, a.path}
		home := slices.IndexFunc(m.homes(t), id.is)
		if home < 0 {
			learn(m.learned, &m.learned.homes, id, id.is)
			if !m.learned.grew {
				refuse("a pointer to a %s as one to a %s", short(fieldType(id.typ, id.path)), short(t))
			}
			continue
		}
		own := slices.Clone(zero)
		if len(own) > 1 {
			own[0] = logic.N(home)
		}
		for _, arg := range a.args {
			if arg.Sort == logic.Int {
				own[1] = arg
			} else {
				own[leafOfSort(own, arg.Sort)] = arg
			}
		}
		if len(p) == 1 && home == 0 && a.cond.Is(logic.NotNil(a.args[0])) {
			return own
		}
		leaves = choose(a.cond, own, leaves)
	}
	return leaves
}

func zeros(s heap.Shape) []term {
	leaves := make([]term, len(s.Leaves))
	for i, leaf := range s.Leaves {
		leaves[i] = logic.Zero(leaf.Sort)
	}
	return leaves
}

func (m *memory) zero(t types.Type) value {
	switch u := under(t).(type) {
	case *types.Array:
		return array(func(term) value { return m.zero(u.Elem()) })
	case *types.Struct, *types.Tuple:
		fields := record{}
		for _, part := range parts(u) {
			fields = append(fields, m.zero(part))
		}
		return fields
	}
	return m.assemble(t, zeros(m.shape(t)))
}

// flatten returns the leaves of v, which has type t.
func (m *memory) flatten(v value, t types.Type) (leaves []term) {
	switch v := v.(type) {
	case slice:
		return v.leaves()
	case pointer:
		return m.pointerLeaves(v, elem(t))
	case iface:
		return v.leaves
	case function:
		return []term{v.id}
	case record:
		for i, part := range components(t) {
			leaves = append(leaves, m.flatten(v[i], part)...)
		}
		return leaves
	case array:
		for i, part := range components(t) {
			leaves = append(leaves, m.flatten(v(logic.N(i)), part)...)
		}
		return leaves
	}
	return []term{termOf(v)}
}

// assemble returns the value of type t that has these leaves.
func (m *memory) assemble(t types.Type, leaves []term) value {
	switch u := under(t).(type) {
	case *types.Slice:
		return slice{leaves[0], leaves[1], leaves[2], leaves[3]}
	case *types.Pointer:
		if !m.isObject(u.Elem()) {
			return m.addresses(u.Elem(), leaves)
		}
	case *types.Interface:
		return iface{leaves: leaves}
	case *types.Signature:
		return function{id: leaves[0]}
	case *types.Struct, *types.Tuple, *types.Array:
		fields := record{}
		for _, part := range components(u) {
			n := len(m.shape(part).Leaves)
			fields, leaves = append(fields, m.assemble(part, leaves[:n])), leaves[n:]
		}
		if is[*types.Array](u) {
			return array(func(i term) value {
				v := m.zero(elem(u))
				for j, field := range fields {
					v = field.or(logic.Eq(i, logic.N(j)), v)
				}
				return v
			})
		}
		return fields
	}
	return scalar{leaves[0]}
}

// arbitrary returns a function from arguments of the given sorts to values of type t that are valid
// in s. unknown is the Unknown of its symbols.
func (m *memory) arbitrary(s *heap.State, name, unknown string, t types.Type, args []*logic.Sort) func(at ...term) value {
	switch u := under(t).(type) {
	case *types.Array:
		element := m.arbitrary(s, name, unknown, u.Elem(), append(slices.Clip(args), logic.Int))
		return func(at ...term) value {
			return array(func(i term) value { return element(append(slices.Clip(at), i)...) })
		}
	case *types.Struct, *types.Tuple:
		var fields []func(...term) value
		for _, part := range parts(u) {
			fields = append(fields, m.arbitrary(s, name, unknown, part, args))
		}
		return func(at ...term) value {
			v := make(record, len(fields))
			for i, field := range fields {
				v[i] = field(at...)
			}
			return v
		}
	}
	syms := s.Arbitrary(name, args, m.shape(t))
	for _, sym := range syms {
		sym.Unknown = unknown
	}
	return func(at ...term) value { return m.assemble(t, heap.Apply(syms, at)) }
}
