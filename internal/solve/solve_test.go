package solve_test

import (
	"math/rand/v2"
	"testing"

	"github.com/reachvet/reachvet/internal/logic"
	"github.com/reachvet/reachvet/internal/solve"
	"github.com/reachvet/reachvet/internal/z3"
)

// A maker makes random formulas over references, a field, a relation and integers.
type maker struct {
	*rand.Rand
	refs, ints      []*logic.Term
	next, val, path *logic.Sym
}

func newMaker(seed uint64) *maker {
	sig := new(logic.Signature)
	node := sig.Sort("Node")
	return &maker{
		Rand: rand.New(rand.NewPCG(seed, 0)),
		refs: []*logic.Term{logic.Zero(node), sig.Const("a", node), sig.Const("b", node), sig.Const("c", node)},
		ints: []*logic.Term{logic.N(0), logic.N(1), sig.Const("i", logic.Int), sig.Const("j", logic.Int)},
		next: sig.Func("next", []*logic.Sort{node}, node),
		val:  sig.Func("val", []*logic.Sort{node, logic.Int}, logic.Int),
		path: sig.Func("path", []*logic.Sort{node, node}, logic.Bool),
	}
}

func (m *maker) ref() *logic.Term {
	switch m.IntN(12) {
	case 0, 1, 2:
		return m.next.At(m.ref())
	case 3:
		return logic.Ite(m.literal(), m.ref(), m.ref())
	}
	return m.refs[m.IntN(len(m.refs))]
}

func (m *maker) integer() *logic.Term {
	switch m.IntN(12) {
	case 0:
		return m.val.At(m.ref(), m.integer())
	case 1:
		return logic.Add(m.integer(), m.integer())
	case 2:
		return logic.Sub(m.integer(), m.integer())
	}
	return m.ints[m.IntN(len(m.ints))]
}

func (m *maker) literal() (atom *logic.Term) {
	switch m.IntN(5) {
	case 0:
		atom = m.path.At(m.ref(), m.ref())
	case 1:
		atom = logic.Le(m.integer(), m.integer())
	case 2:
		atom = logic.Eq(m.integer(), m.integer())
	default:
		atom = logic.Eq(m.ref(), m.ref())
	}
	if m.IntN(2) == 0 {
		return logic.Not(atom)
	}
	return atom
}

func answer(t *testing.T, solver solve.Solver, formulas []*logic.Term) z3.Result {
	t.Helper()
	for _, f := range formulas {
		solver.Assert(f)
	}
	left := int64(1e8)
	result, err := solver.Check(&left)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// TestScoutAgreesWithZ3 compares the two on random formulas, and has Z3 check each core. No proof
// rests on this, but a scout that is wrong loses proofs and time.
func TestScoutAgreesWithZ3(t *testing.T) {
	defer z3.CloseAll()
	ask := func(formulas []*logic.Term) z3.Result {
		judge, err := solve.OpenZ3(t.Context(), z3.Shared("", 0), nil)
		if err != nil {
			t.Fatal(err)
		}
		defer judge.Close()
		return answer(t, judge, formulas)
	}
	counts := map[z3.Result]int{}
	for seed := range uint64(600) {
		m := newMaker(seed)
		formulas := make([]*logic.Term, 10+m.IntN(30))
		for i := range formulas {
			formulas[i] = logic.Or(m.literal(), m.literal())
		}
		scout := solve.NewScout(t.Context(), nil)
		got := answer(t, scout, formulas)
		if got == z3.Sat && scout.Inexact {
			continue
		}
		if counts[got]++; got == z3.Unsat {
			var core []*logic.Term
			for _, i := range scout.Core() {
				core = append(core, formulas[i])
			}
			formulas = core
		}
		if want := ask(formulas); got != want {
			t.Errorf("seed %d: the scout answers %v, Z3 %v", seed, got, want)
		}
	}
	if counts[z3.Sat] < 100 || counts[z3.Unsat] < 100 {
		t.Errorf("the formulas are too one-sided: %v", counts)
	}
}

// TestManyElementsDiffer takes more elements than are told apart pair by pair, in a scope and after it.
func TestManyElementsDiffer(t *testing.T) {
	defer z3.CloseAll()
	judge, err := solve.OpenZ3(t.Context(), z3.Shared("", 0), nil)
	if err != nil {
		t.Fatal(err)
	}
	defer judge.Close()
	sig := new(logic.Signature)
	text := sig.Sort("string")
	x := sig.Const("x", text)
	among := func(from, to int) *logic.Term {
		var some []*logic.Term
		for i := from; i < to; i++ {
			some = append(some, logic.Eq(x, logic.Elem(text, i)))
		}
		return logic.Or(some...)
	}
	for _, c := range []struct {
		from int
		want z3.Result
	}{{1, z3.Unsat}, {0, z3.Sat}, {1, z3.Unsat}} {
		left := int64(1e8)
		if got, err := judge.Check(&left, among(0, 1), among(c.from, 500)); got != c.want || err != nil {
			t.Errorf("from %d: got %v, %v", c.from, got, err)
		}
	}
	if size := len(judge.Script()); size > 1<<20 {
		t.Errorf("the script has %d bytes", size)
	}
}
