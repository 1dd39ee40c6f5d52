package ssaenc

import (
	"fmt"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
)

// An interface is laid out as a tag for its dynamic type, which is 0 if it is nil; an opaque box for
// what it holds; and, where that is a pointer to a node, this pointer in a leaf for its sort.

// tag returns the number of a dynamic type.
func (m *memory) tag(t types.Type) term {
	i := slices.IndexFunc(m.tags, identical(t))
	if i < 0 {
		i, m.tags = len(m.tags), append(m.tags, t)
	}
	return logic.N(i + 1)
}

// requireBoxed gives interfaces a leaf for pointers to the node type t.
func (m *memory) requireBoxed(t types.Type) {
	if !slices.ContainsFunc(m.known.boxed, identical(t)) {
		learn(m.learned, &m.learned.boxed, t, identical(t))
		panic(restart{})
	}
}

func (m *memory) nodeLeaf(sort *logic.Sort) int { return slices.Index(sortsOf(m.shape(anyType)), sort) }

func (m *memory) interfaceShape(t *types.Interface) heap.Shape {
	shape := heap.Shape{Leaves: []heap.Leaf{{Name: ".type", Sort: logic.Int}, {Name: ".box", Sort: m.opaqueSort(anyType)}}}
	for _, node := range m.known.boxed {
		if sort := m.pointee(node).sort; !slices.Contains(sortsOf(shape), sort) {
			shape.Leaves = append(shape.Leaves, heap.Leaf{Sort: sort})
		}
	}
	shape.Valid = func(s *heap.State, v []term) term {
		valid, unboxed := logic.True, logic.IsZero(v[0])
		for _, x := range v[2:] {
			named := logic.IsZero(x)
			for _, node := range m.known.boxed {
				ptr := types.NewPointer(node)
				if holds := logic.Eq(v[0], m.tag(ptr)); !types.Implements(ptr, t) {
					valid = logic.And(valid, logic.Not(holds))
				} else if r := m.pointee(node); r.sort == x.Sort {
					named, unboxed = logic.Or(named, logic.And(holds, m.exists(s, r, x))), logic.Or(unboxed, holds)
				}
			}
			valid = logic.And(valid, named)
		}
		return logic.And(valid, logic.Implies(unboxed, logic.IsZero(v[1])))
	}
	return shape
}

// pointsToNode returns the node type that t points to, or nil.
func (m *memory) pointsToNode(t types.Type) types.Type {
	if p, ok := types.Unalias(t).(*types.Pointer); ok && m.isNode(p.Elem()) {
		return types.Unalias(p.Elem())
	}
	return nil
}

func (m *memory) boxNode(x term, node types.Type) iface {
	m.requireBoxed(node)
	ptr, leaves := types.NewPointer(node), zeros(m.shape(anyType))
	leaves[0], leaves[m.nodeLeaf(x.Sort)] = m.tag(ptr), x
	return iface{leaves: leaves, typ: ptr, dynamic: scalar{x}}
}

// boxing returns the box of a value of type t with these leaves, and the leaves in any box.
func (l *lowering) boxing(t types.Type, leaves []term) (box term, unbox func(term) []term) {
	sort, sorts := l.opaqueSort(anyType), sortsOf(l.shape(t))
	tag, _ := l.tag(t).Small()
	name := fmt.Sprint("box", tag)
	return l.rigid(name, sorts, sort).At(leaves...), func(box term) (inside []term) {
		for i, leaf := range sorts {
			inside = append(inside, l.rigid(fmt.Sprint("un", name, ".", i), []*logic.Sort{sort}, leaf).At(box))
		}
		return inside
	}
}

// box returns the interface that holds v, of type t.
func (l *lowering) box(v value, t types.Type) value {
	if node := l.pointsToNode(t); node != nil {
		return l.boxNode(termOf(v), node)
	}
	l.expose(v) // what is in a box is not kept track of
	if mentions(t, isTypeParam) && (isTypeParam(t) || named(t) == nil && !is[*types.Pointer](t)) {
		return l.unknown("an interface that holds a "+short(t), anyType)
	}
	leaves, inside := zeros(l.shape(anyType)), l.flatten(v, t)
	box, unbox := l.boxing(t, inside)
	if box.Closed() {
		l.assume(logic.And(logic.AllEq(unbox(box), inside), logic.Iff(l.equalsItself(box), l.equal(v, v, t, true))))
	}
	leaves[0], leaves[1] = l.tag(t), box
	return iface{leaves: leaves, typ: t, dynamic: v}
}

// equalsItself says that an opaque value holds no NaN.
func (l *lowering) equalsItself(x term) term {
	return logic.Or(logic.IsZero(x), logic.Not(l.rigid("holds NaN "+x.Sort.Name, []*logic.Sort{x.Sort}, logic.Bool).At(x)))
}

func (f *frame) typeAssert(instr *ssa.TypeAssert) value {
	v, ok := f.unbox(f.get(instr.X).(iface), f.typeOf(instr.X), f.targs.apply(instr.AssertedType))
	if !instr.CommaOk {
		f.panicUnless(ok)
		return v
	}
	return record{v.or(ok, f.zero(f.targs.apply(instr.AssertedType))), scalar{ok}}
}

// unbox returns what x, of type from, holds as a t, and whether it holds one.
func (l *lowering) unbox(x iface, from, t types.Type) (v value, ok term) {
	notNil := logic.Not(isNil(x))
	if i, toInterface := under(t).(*types.Interface); toInterface {
		switch {
		case types.Implements(from, i):
			return x, notNil
		case x.typ != nil && !mentions(x.typ, isTypeParam) && !mentions(t, isTypeParam):
			return x, logic.And(notNil, logic.Truth(types.Implements(x.typ, i)))
		}
		return x, logic.And(notNil, l.unknownBool("a type assertion"))
	}
	if x.typ != nil && types.Identical(x.typ, t) {
		return x.dynamic, notNil
	}
	node := l.pointsToNode(t)
	if mentions(t, isTypeParam) && (node == nil || isEmptyInterface(from)) || x.typ != nil && mayCoincide(x.typ, t) || l.mayHoldAs(t) {
		l.expose(x)
		return l.unknown("a type assertion", t), logic.And(notNil, l.unknownBool("a type assertion"))
	}
	ok = logic.Eq(x.leaves[0], l.tag(t))
	if node != nil {
		l.requireBoxed(node)
		return scalar{x.leaves[l.nodeLeaf(l.pointee(node).sort)]}, ok
	}
	v = l.invent("asserted", "", t)
	inside := l.flatten(v, t)
	box, unbox := l.boxing(t, inside)
	l.assume(logic.Implies(ok, logic.And(logic.Eq(box, x.leaves[1]), logic.AllEq(unbox(box), inside))))
	return v, ok
}

// mayHoldAs reports whether some dynamic type is t for some type arguments, though it has another tag.
func (m *memory) mayHoldAs(t types.Type) bool {
	return slices.ContainsFunc(m.tags, func(u types.Type) bool { return !types.Identical(t, u) && mayCoincide(t, u) })
}

// errorType is the dynamic type of the errors that the standard library makes.
var errorType = types.NewPointer(types.NewNamed(types.NewTypeName(0, nil, "errorString", nil), types.NewStruct(nil, nil), nil))

// newError returns an error that is not nil and has the given box.
func (l *lowering) newError(box term) value {
	leaves := zeros(l.shape(anyType))
	leaves[0], leaves[1] = l.tag(errorType), box
	if box.Closed() {
		l.assume(l.equalsItself(box))
	}
	return iface{leaves: leaves}
}

// fixedError returns the value of a package variable that keeps the error that it began with, or nil.
func (l *lowering) fixedError(v *types.Var) value {
	i := slices.Index(l.errors, objectName(v))
	if i < 0 || !is[*types.Interface](v.Type()) || l.target.fn == l.init {
		return nil
	}
	return l.newError(logic.Elem(l.opaqueSort(anyType), i+1))
}
