package scout

import (
	"math/rand/v2"
	"slices"
	"testing"

	. "github.com/reachvet/reachvet/internal/logic"
)

// A world has so few symbols, each with so few values, that all its models can be tried.
type world struct {
	*rand.Rand
	node       *Sort
	a, b, i, j *Term
	next, mark *Sym
	// bounds keep references among nil and two nodes, and integers from 0 to 2.
	bounds []*Term
}

const size = 3

func newWorld(seed uint64) *world {
	sig := new(Signature)
	node := sig.Sort("Node")
	w := &world{
		Rand: rand.New(rand.NewPCG(seed, 0)), node: node,
		a: sig.Const("a", node), b: sig.Const("b", node), i: sig.Const("i", Int), j: sig.Const("j", Int),
		next: sig.Func("next", []*Sort{node}, node), mark: sig.Func("mark", []*Sort{Int}, Bool),
	}
	for _, t := range w.unknowns() {
		switch t.Sort {
		case Int:
			w.bounds = append(w.bounds, Within(N(0), t, N(size)))
		case node:
			w.bounds = append(w.bounds, Or(Eq(t, Elem(node, 0)), Eq(t, Elem(node, 1)), Eq(t, Elem(node, 2))))
		}
	}
	return w
}

// unknowns returns the terms whose values make a model.
func (w *world) unknowns() []*Term {
	terms := []*Term{w.a, w.b, w.i, w.j}
	for k := range size {
		terms = append(terms, w.next.At(Elem(w.node, k)), w.mark.At(N(k)))
	}
	return terms
}

func (w *world) ref() *Term {
	switch w.IntN(8) {
	case 0, 1:
		return w.next.At(w.ref())
	case 2:
		return Elem(w.node, w.IntN(size))
	case 3:
		return Ite(w.mark.At(w.index()), w.ref(), w.ref())
	}
	return []*Term{w.a, w.b}[w.IntN(2)]
}

func (w *world) index() *Term { return []*Term{w.i, w.j, N(w.IntN(size))}[w.IntN(3)] }

func (w *world) sum() *Term { return Add(Mul(N(w.IntN(5)-2), w.index()), w.index()) }

func (w *world) formula(depth int) (f *Term) {
	if depth > 0 {
		f = []func(a, b *Term) *Term{Implies, Implies, Iff}[w.IntN(3)](w.formula(depth-1), w.formula(w.IntN(depth)))
	} else {
		f = []*Term{Eq(w.ref(), w.ref()), w.mark.At(w.index()), Le(w.sum(), w.sum()), Eq(w.sum(), w.sum())}[w.IntN(4)]
	}
	return Iff(f, Truth(w.IntN(3) > 0))
}

// meets reports whether the formulas hold where the unknowns have the given values.
func meets(m *Model, unknowns []*Term, values []Value, formulas []*Term) bool {
	m.Clear()
	for k, t := range unknowns {
		var args []Value
		for _, a := range t.Args {
			args = append(args, m.Value(a))
		}
		m.Set(t.Sym, args, values[k])
	}
	return !slices.ContainsFunc(formulas, func(f *Term) bool { return !m.Holds(f) })
}

func (w *world) satisfiable(formulas []*Term) bool {
	unknowns, m := w.unknowns(), new(Model)
	values := make([]Value, len(unknowns))
	for !meets(m, unknowns, values, formulas) {
		for k := 0; ; k++ {
			if k == len(values) {
				return false
			}
			if values[k]++; values[k] < 2 || values[k] < size && unknowns[k].Sort != Bool {
				break
			}
			values[k] = 0
		}
	}
	return true
}

// TestAgainstBruteForce adds formulas one by one, as a proof search does. Each model must meet them
// all, and the core of a contradiction must have no model.
func TestAgainstBruteForce(t *testing.T) {
	models := 0
	for seed := range uint64(50) {
		w, s, m := newWorld(seed), New(), new(Model)
		formulas := slices.Clone(w.bounds)
		for _, f := range formulas {
			s.Assert(f)
		}
		for _, u := range w.unknowns() {
			s.Declare(u)
		}
		for {
			left, assumed := int64(1e7), w.formula(0)
			switch got := s.Check(&left, assumed); {
			case got == Sat && meets(m, w.unknowns(), s.Values(m, w.unknowns()), append(slices.Clip(formulas), assumed)):
				models++
			case got != Unsat || seed < 5 && w.satisfiable(append([]*Term{assumed}, formulas...)):
				t.Fatalf("seed %d: the answer %d is wrong for %v, assuming %v", seed, got, formulas, assumed)
			}
			if s.Check(&left) == Unsat {
				break
			}
			formulas = append(formulas, w.formula(2))
			s.Assert(formulas[len(formulas)-1])
		}
		var core []*Term
		for _, k := range s.Core() {
			core = append(core, formulas[k])
		}
		if w.satisfiable(core) {
			t.Fatalf("seed %d: the core has a model: %v", seed, core)
		}
	}
	if models < 100 {
		t.Errorf("only %d models were checked", models)
	}
}

// pigeons asserts that n+1 different references are among n elements, which takes long to refute.
func pigeons(n int) *Solver {
	s, sig := New(), new(Signature)
	hole := sig.Sort("Hole")
	var birds []*Term
	for range n + 1 {
		bird, somewhere := sig.Const("bird", hole), False
		for k := range n {
			somewhere = Or(somewhere, Eq(bird, Elem(hole, k)))
		}
		s.Assert(somewhere)
		for _, other := range birds {
			s.Assert(Ne(bird, other))
		}
		birds = append(birds, bird)
	}
	return s
}

func TestBudget(t *testing.T) {
	left := int64(1e6)
	if got := pigeons(4).Check(&left); got != Unsat || left <= 0 || left == 1e6 {
		t.Errorf("4 holes: the answer is %d, with %d left", got, left)
	}
	if got := pigeons(20).Check(&left); got != Unknown || left > 0 || left < -1e5 {
		t.Errorf("20 holes: the answer is %d, with %d left", got, left)
	}
	s := pigeons(20)
	s.Meter, left = &Meter{Work: 1000}, 1e6
	if limit := Limited(func() { s.Check(&left) }); limit != ErrTooMuchWork {
		t.Errorf("the limit is %q", limit)
	}
}

func TestSharedPartsAreNotUnfolded(t *testing.T) {
	s, sig, f := New(), new(Signature), True
	wide := func(f *Term) *Term {
		parts := []*Term{f}
		for range 13 {
			parts = append(parts, sig.Const("p", Bool))
		}
		return And(parts...)
	}
	first := sig.Const("first", Bool)
	for range 60 {
		f = And(wide(And(f, first)), wide(f))
	}
	s.Meter = &Meter{Work: 5e6}
	s.Assert(f)
	if left := int64(1e6); s.Check(&left) != Sat || s.Check(&left, Not(first)) != Unsat {
		t.Error("the formula has lost its meaning")
	}
}

func TestProductsAreInexact(t *testing.T) {
	w, s := newWorld(0), New()
	if s.Assert(Le(Mul(N(3), w.i), w.j)); s.Inexact {
		t.Error("a multiple is inexact")
	}
	if s.Assert(Le(Mul(w.i, w.i), w.j)); !s.Inexact {
		t.Error("a square is exact")
	}
}
