package memory_test

import (
	"go/types"
	"slices"
	"testing"

	"github.com/reachvet/reachvet/internal/logic"
	"github.com/reachvet/reachvet/ssaenc/internal/execute"
	"github.com/reachvet/reachvet/ssaenc/internal/lowertest"
	"github.com/reachvet/reachvet/ssaenc/internal/memory"
)

const declarations = `package p
//reach:edges next
type Node struct { next *Node; a, b int }
type Plain struct { a int; inner struct{ b bool; s []int } }
func F() {}`

func TestLayoutsRoundTrip(t *testing.T) {
	p := lowertest.Build(t, declarations)
	for _, name := range []string{
		"bool", "uint8", "float64", "string", "*Node", "*int", "*[2]int", "[]*Node", "map[string]int", "any", "error", "func()", "chan int",
		"Node", "Plain", "[3]Plain", "[2][2]int", "struct{}", "[0]int",
	} {
		typ := p.Type(t, name)
		l := p.Drive(t, "F", func(l *execute.Lowering) { l.Invent("v", "", typ) })
		shape, leaves := l.Shape(typ), l.Flatten(l.Invent("v", "", typ), typ)
		if !slices.EqualFunc(leaves, memory.SortsOf(shape), func(leaf *logic.Term, sort *logic.Sort) bool { return leaf.Sort == sort }) {
			t.Errorf("%s: the leaves %v are not of its shape", name, leaves)
		}
		if again := l.Flatten(l.Assemble(typ, leaves), typ); !slices.EqualFunc(leaves, again, (*logic.Term).Is) {
			t.Errorf("%s: the leaves %v come back as %v", name, leaves, again)
		}
		zero := l.Flatten(l.Zero(typ), typ)
		if !slices.EqualFunc(zero, memory.Zeros(shape), (*logic.Term).Is) || shape.Valid != nil && !new(logic.Model).Holds(shape.Valid(l.At.State, zero)) {
			t.Errorf("%s: the zero value has the leaves %v, or is not valid", name, zero)
		}
	}
}

// A storage is one kind of integer variable, of which each object has two.
type storage struct {
	object string
	read   func(l *execute.Lowering, t types.Type, object memory.Value, i int) memory.Value
	write  func(l *execute.Lowering, t types.Type, object memory.Value, i int, v memory.Value)
}

func addressed(object string, address func(l *execute.Lowering, t types.Type, object memory.Value, i int) memory.Value) storage {
	return storage{
		object,
		func(l *execute.Lowering, t types.Type, x memory.Value, i int) memory.Value {
			return l.Load(address(l, t, x, i), memory.IntType)
		},
		func(l *execute.Lowering, t types.Type, x memory.Value, i int, v memory.Value) {
			l.Store(address(l, t, x, i), memory.IntType, v)
		},
	}
}

func field(l *execute.Lowering, t types.Type, x memory.Value, i int) memory.Value {
	owner := t.(*types.Pointer).Elem()
	return l.FieldOf(l.At.State, l.AsPointer(x, owner), owner, 1+i)
}

func integerValue(n int) memory.Value { return memory.Scalar{Term: logic.N(n)} }

var storages = []storage{
	addressed("*Node", field),
	addressed("*struct{ _ bool; a, b int }", field),
	addressed("*[2]int", func(l *execute.Lowering, _ types.Type, x memory.Value, i int) memory.Value {
		return memory.Pointer{l.ElementAt(memory.IntType, memory.TermOf(x), logic.N(i))}
	}),
	{
		"map[int]int",
		func(l *execute.Lowering, t types.Type, x memory.Value, i int) memory.Value {
			_, v := l.Lookup(t.(*types.Map), memory.TermOf(x), integerValue(i))
			return v
		},
		func(l *execute.Lowering, t types.Type, x memory.Value, i int, v memory.Value) {
			l.Insert(t.(*types.Map), memory.TermOf(x), integerValue(i), v)
		},
	},
}

// Three references are written through in turn, and then read, for each way in which they may be aliased.
func TestReadsSeeTheLastWrite(t *testing.T) {
	p := lowertest.Build(t, declarations)
	writes := []struct{ through, index int }{{0, 0}, {1, 1}, {1, 0}, {2, 1}}
	for _, s := range storages {
		var refs [3]memory.Value
		var read [3][2]memory.Value
		typ := p.Type(t, s.object)
		l := p.Drive(t, "F", func(l *execute.Lowering) {
			for i := range refs {
				refs[i] = l.Invent("ref", "", typ)
			}
			for n, w := range writes {
				s.write(l, typ, refs[w.through], w.index, integerValue(1+n))
			}
			for i, ref := range refs {
				read[i] = [2]memory.Value{s.read(l, typ, ref, 0), s.read(l, typ, ref, 1)}
			}
		})
		for _, objects := range [][3]logic.Value{{1, 1, 1}, {1, 1, 2}, {1, 2, 1}, {1, 2, 2}, {1, 2, 3}} {
			m := new(logic.Model)
			for i, ref := range refs {
				m.Set(l.Flatten(ref, typ)[0].Sym, nil, objects[i])
			}
			var direct [4][2]logic.Value
			for n, w := range writes {
				direct[objects[w.through]][w.index] = logic.Value(1 + n)
			}
			for i, values := range read {
				if got := [2]logic.Value{m.Value(memory.TermOf(values[0])), m.Value(memory.TermOf(values[1]))}; got != direct[objects[i]] {
					t.Errorf("%s, aliased as %v: reference %d reads %v, want %v", s.object, objects, i, got, direct[objects[i]])
				}
			}
		}
	}
}
