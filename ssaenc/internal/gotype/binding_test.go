package gotype_test

import (
	"fmt"
	"go/types"
	"strings"
	"testing"

	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
	"github.com/reachvet/reachvet/ssaenc/internal/lowertest"
)

var (
	patterns = []string{
		"T", "U", "int", "*T", "*U", "*int", "**T", "[]T", "[]*U", "[]int", "[2]T", "[3]T", "[2]int", "map[T]U", "map[U]T", "map[int]T",
		"chan T", "<-chan T", "chan int", "func(T) U", "func(int) int", "func(...T)", "func([]T)", "Box[T]", "Box[int]", "Box[Box[U]]", "*Box[T]",
		"Pair[T, U]", "Pair[U, int]", "Alias[T]", "Number", "struct{ x T }", "struct{ x int }", "struct{ y T }", "struct{ x T `k` }",
		"struct{ Box[T] }", "interface{ get() T }", "interface{ get() int }", "interface{ Getter[U] }", "Getter[T]", "any",
	}
	arguments = []string{"int", "Number", "*int", "Box[int]", "[2]int", "any", "struct{ x int }"}
)

// An instance is all the patterns for some type arguments, as go/types makes them.
type instance struct {
	binding gotype.Binding
	types   []types.Type
}

func instantiate(t *testing.T) (generic *types.Named, instances []instance) {
	var fields strings.Builder
	for i, pattern := range patterns {
		fmt.Fprintf(&fields, "f%d %s\n", i, pattern)
	}
	p := lowertest.Build(t, `package p
		type Number int
		type Box[E any] struct{ e E }
		type Pair[A, B any] struct{ a A; b B }
		type Alias[E any] = []E
		type Getter[E any] interface{ get() E }
		type All[T, U comparable] struct {`+fields.String()+`}`)
	generic = p.Pkg.Scope().Lookup("All").Type().(*types.Named)
	for _, first := range arguments {
		for _, second := range arguments {
			all := p.Type(t, "All["+first+", "+second+"]")
			instances = append(instances, instance{gotype.Bind(generic.TypeParams(), []types.Type{p.Type(t, first), p.Type(t, second)}), fieldTypes(all)})
		}
	}
	return generic, instances
}

func fieldTypes(t types.Type) (list []types.Type) {
	for field := range t.Underlying().(*types.Struct).Fields() {
		list = append(list, field.Type())
	}
	return list
}

func TestApplyInstantiatesAsGoDoes(t *testing.T) {
	generic, instances := instantiate(t)
	for _, in := range instances {
		for i, pattern := range fieldTypes(generic) {
			if got := in.binding.Apply(pattern); !types.Identical(got, in.types[i]) {
				t.Errorf("%s with %v is %s, not %s", pattern, in.binding, in.types[i], got)
			}
		}
	}
}

func TestTypesThatCoincideMay(t *testing.T) {
	generic, instances := instantiate(t)
	for i, a := range fieldTypes(generic) {
		for j, b := range fieldTypes(generic) {
			for _, in := range instances {
				same := types.IdenticalIgnoreTags(in.types[i], in.types[j])
				if same && !gotype.MayCoincide(a, b) || !gotype.MayCoincide(a, in.types[i]) {
					t.Fatalf("%s and %s with %v are %s and %s, and are said never to coincide", a, b, in.binding, in.types[i], in.types[j])
				}
				if !same && gotype.MayCoincide(in.types[i], in.types[j]) {
					t.Fatalf("%s and %s have no type parameters, and are said to coincide", in.types[i], in.types[j])
				}
			}
		}
	}
}

func TestUnifyFindsTheArguments(t *testing.T) {
	generic, instances := instantiate(t)
	params := []types.Type{generic.TypeParams().At(0), generic.TypeParams().At(1)}
	for _, in := range instances {
		for i, pattern := range fieldTypes(generic) {
			if b, ok := gotype.Unify(pattern, in.types[i], params); !ok || !types.Identical(b.Apply(pattern), in.types[i]) {
				t.Errorf("%s and %s unify as %v, %v", pattern, in.types[i], b, ok)
			}
			if _, ok := gotype.Unify(types.NewSlice(pattern), types.NewPointer(in.types[i]), params); ok {
				t.Errorf("[]%s unifies with *%s", pattern, in.types[i])
			}
		}
	}
}

func TestOtherCoincidesWithNoTypeInUse(t *testing.T) {
	generic, _ := instantiate(t)
	other := gotype.Other(generic.TypeParams().At(0))
	for _, pattern := range fieldTypes(generic) {
		if gotype.MayCoincide(other, pattern) || gotype.MayCoincide(pattern, other) {
			t.Errorf("%s may be %s", other, pattern)
		}
	}
}
