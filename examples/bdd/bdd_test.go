package bdd_test

import (
	"testing"

	"github.com/reachvet/reachvet/examples/bdd"
)

// A truthTable has bit i set if the function is true of the binary digits of i.
type truthTable uint8

func tableOf(f *bdd.Node, vars [3]*bdd.Var) (table truthTable) {
	for i := range 8 {
		if f.Eval(map[*bdd.Var]bool{vars[0]: i&1 != 0, vars[1]: i&2 != 0, vars[2]: i&4 != 0}) {
			table |= 1 << i
		}
	}
	return table
}

// build returns the function that has the given table, as a sum of products.
func build(m *bdd.Manager, vars [3]*bdd.Var, table truthTable) *bdd.Node {
	sum := m.Const(false)
	for i := range 8 {
		product := m.Const(table>>i&1 != 0)
		for digit, v := range vars {
			product = m.And(product, m.Xor(v.Node(), m.Const(i>>digit&1 == 0)))
		}
		sum = m.Or(sum, product)
	}
	return sum
}

func TestEveryFunctionHasItsTruthTable(t *testing.T) {
	m := bdd.New()
	vars := [3]*bdd.Var{m.NewVar(), m.NewVar(), m.NewVar()}
	for i := range 256 {
		want := truthTable(i)
		f := build(m, vars, want)
		if got := tableOf(f, vars); got != want {
			t.Errorf("built %08b, got %08b", want, got)
		}
		if m.Not(f) != build(m, vars, ^want) {
			t.Errorf("the negation of %08b has two nodes", want)
		}
	}
}

func TestSwapKeepsEveryFunction(t *testing.T) {
	m := bdd.New()
	vars := [3]*bdd.Var{m.NewVar(), m.NewVar(), m.NewVar()}
	var functions [256]*bdd.Node
	for i := range functions {
		functions[i] = build(m, vars, truthTable(i))
	}
	// Six alternating swaps pass through every order of three variables.
	order := vars
	for step := range 6 {
		at := step % 2
		bdd.Swap(order[at], order[at+1])
		order[at], order[at+1] = order[at+1], order[at]
		if got := order[at].Level(); got != at {
			t.Fatalf("swap %d: the lower variable is at level %d, want %d", step, got, at)
		}
		for i, f := range functions {
			want := truthTable(i)
			if got := tableOf(f, vars); got != want {
				t.Errorf("swap %d: %08b became %08b", step, want, got)
			}
			if build(m, vars, want) != f {
				t.Errorf("swap %d: %08b has two nodes", step, want)
			}
		}
	}
}

func TestSwapChangesTheSize(t *testing.T) {
	m := bdd.New()
	a, b, c, d := m.NewVar(), m.NewVar(), m.NewVar(), m.NewVar()
	f := m.Or(m.And(a.Node(), c.Node()), m.And(b.Node(), d.Node()))
	before := f.Size()
	bdd.Swap(b, c)
	if after := f.Size(); before != 6 || after != 4 {
		t.Errorf("ac + bd has %d tests in the order abcd and %d in acbd, want 6 and 4", before, after)
	}
}

func TestSwapRefusesDistantVariables(t *testing.T) {
	m := bdd.New()
	a, _, c := m.NewVar(), m.NewVar(), m.NewVar()
	defer func() {
		if recover() == nil {
			t.Error("Swap did not panic")
		}
	}()
	bdd.Swap(a, c)
}
