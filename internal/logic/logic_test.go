package logic_test

import (
	"math/big"
	"testing"

	. "github.com/reachvet/reachvet/internal/logic"
	"github.com/reachvet/reachvet/internal/z3"
)

func (s *structure) expect(t *testing.T, how string, term *Term, want int64) {
	t.Helper()
	if !term.Closed() {
		t.Fatalf("%s: %v has a free variable", how, term)
	}
	if got, open := s.model.Eval(term); int64(got) != want || open {
		t.Fatalf("%s: %v is %d (open: %t), want %d", how, term, got, open, want)
	}
}

func TestConstructorsKeepMeaning(t *testing.T) {
	for seed := range 200 {
		s := newStructure(seed)
		for range 100 {
			x := s.sample(pick(s, s.sorts()), nil, 1+s.IntN(4))
			s.expect(t, "as built", x.term, x.meaning(nil))
		}
	}
}

// TestSubstitutionKeepsMeaning puts closed terms, quantified ones too, in for variables in each way that there is.
func TestSubstitutionKeepsMeaning(t *testing.T) {
	for seed := range 200 {
		s := newStructure(seed)
		for range 30 {
			sorts := []*Sort{pick(s, s.sorts()), pick(s, s.sorts())}
			var args []*Term
			var env []int64
			for _, sort := range sorts {
				arg := s.atom(sort, nil, 1)
				if sort != Int {
					arg = s.sample(sort, nil, 2)
				}
				args, env = append(args, arg.term), append(env, arg.meaning(nil))
			}
			var x sample
			var vars []*Term
			f := s.sig.Define("defined", sorts, func(params []*Term) *Term {
				x, vars = s.sample(pick(s, s.sorts()), params, 3), params
				return x.term
			})
			want := x.meaning(env)
			s.expect(t, "Subst", Subst(x.term, vars, args), want)
			s.expect(t, "Lambda.At", f.Def.At(args...), want)
			s.expect(t, "defined", f.At(args...), want)
			s.expect(t, "Expand", new(Expander).Expand(f.At(args...)), want)
		}
	}
}

func TestCounterexamplesFalsifyInstances(t *testing.T) {
	found := 0
	for seed := range 2000 {
		s := newStructure(seed)
		q := s.quantifier(nil, 2)
		if q.term.Op != OpForAll {
			continue
		}
		holds := true
		s.model.Counterexamples(q.term, func(values []Value, _ bool) bool {
			var args []*Term
			for i, v := range values {
				args = append(args, s.model.Literal(q.term.Vars[i].Sort, v))
			}
			s.expect(t, "instance", q.term.Instance(args), 0)
			holds, found = false, found+1
			return true
		})
		if bit(holds) != q.meaning(nil) {
			t.Fatalf("%v has a counterexample: %t", q.term, !holds)
		}
	}
	if found == 0 {
		t.Fatal("no formula was false")
	}
}

// TestScriptAgreesWithZ3 tells Z3 the tables, and has it rule out any other value for each term.
func TestScriptAgreesWithZ3(t *testing.T) {
	session, err := z3.Shared("", 0).Open(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	defer session.Close()
	script := NewScript()
	check := func(why *Term, want z3.Result) {
		t.Helper()
		session.Send(script.Take())
		if got, err := session.Check(1e8); got != want || err != nil {
			t.Fatalf("Z3 says %v, %v; want %v for %v", got, err, want, why)
		}
	}
	for seed := range 6 {
		s := newStructure(seed)
		s.ground = true
		script.Push()
		for c, v := range s.table {
			var args []*Term
			for i, sort := range c.sym.Args {
				args = append(args, s.literal(sort, c.args[i]).term)
			}
			script.Assert(Eq(c.sym.At(args...), s.literal(c.sym.Sort, v).term))
		}
		check(True, z3.Sat)
		for range 100 {
			x := s.sample(pick(s, s.sorts()), nil, 4)
			script.Push()
			script.Assert(Distinct(x.term, s.literal(x.term.Sort, x.meaning(nil)).term))
			check(x.term, z3.Unsat)
			script.Pop()
		}
		script.Pop()
	}
}

func TestSimplifications(t *testing.T) {
	var sig Signature
	node := sig.Sort("Node")
	a, b, i := sig.Const("a", node), sig.Const("b", node), sig.Const("i", Int)
	p, at := sig.Func("p", []*Sort{node}, Bool), sig.Func("at", []*Sort{Int}, Bool)
	path := sig.Func("path", []*Sort{node, node}, Bool)
	path.Edge = Abstract(path.Args, func([]*Term) *Term { return False })
	made := sig.Const("made", node)
	made.Sym.New = true
	all := func(body func(x *Term) *Term) *Term { return ForAll(node, body) }
	for name, c := range map[string][2]*Term{
		"contradiction":      {And(p.At(a), p.At(b), Not(p.At(a))), False},
		"symmetric equation": {Eq(a, b), Eq(b, a)},
		"linear form":        {Sub(Add(i, N(3)), Add(N(1), i)), N(2)},
		"path to nil":        {path.At(a, Zero(node)), False},
		"empty path":         {path.At(a, a), NotNil(a)},
		"new object":         {IsZero(made), False},
		"bound names":        {all(func(x *Term) *Term { return p.At(x) }), all(func(y *Term) *Term { return p.At(y) })},
		"unused variable":    {all(func(*Term) *Term { return p.At(a) }), p.At(a)},
		"fixed variable":     {all(func(x *Term) *Term { return Implies(Eq(x, a), p.At(x)) }), p.At(a)},
		"nested quantifiers": {
			all(func(x *Term) *Term { return all(func(y *Term) *Term { return path.At(x, y) }) }),
			ForAll2(node, func(x, y *Term) *Term { return path.At(x, y) }),
		},
		"offset": {ForAll(Int, func(k *Term) *Term { return at.At(Add(i, k)) }), ForAll(Int, func(k *Term) *Term { return at.At(k) })},
	} {
		if !c[0].Is(c[1]) {
			t.Errorf("%s: got %v, want %v", name, c[0], c[1])
		}
	}
}

func TestModelComputesPaths(t *testing.T) {
	for seed := range 200 {
		s := newStructure(seed)
		s.model.Elements = func(*Sort) []Value { return []Value{0, 1, 2, 3} }
		var edge sample
		path := s.sig.Func("path", []*Sort{s.node, s.node}, Bool)
		path.Edge = Abstract(path.Args, func(v []*Term) *Term {
			edge = s.sample(Bool, v, 1)
			return edge.term
		})
		var reaches func(x, y int64, steps int) bool
		reaches = func(x, y int64, steps int) bool {
			found := x == y
			for z := int64(1); z <= nodes && steps > 0 && !found; z++ {
				found = edge.meaning([]int64{x, z}) != 0 && reaches(z, y, steps-1)
			}
			return found && x != 0
		}
		for _, x := range span(0, nodes) {
			for _, y := range span(0, nodes) {
				s.expect(t, "path", path.Raw(Elem(s.node, int(x)), Elem(s.node, int(y))), bit(reaches(x, y, nodes)))
			}
		}
	}
}

// TestLargeIntegers crosses the size at which a Value stops being the integer itself.
func TestLargeIntegers(t *testing.T) {
	var edges []*big.Int
	for _, shift := range []uint{0, 59, 60, 61, 63, 64} {
		for _, d := range []int64{-1, 0} {
			n := new(big.Int).Lsh(big.NewInt(1), shift)
			n.Add(n, big.NewInt(d))
			edges = append(edges, n, new(big.Int).Neg(n))
		}
	}
	var sig Signature
	a, b := sig.Const("a", Int), sig.Const("b", Int)
	for _, x := range edges {
		for _, y := range edges {
			var m Model
			m.Set(a.Sym, nil, m.Int(x))
			m.Set(b.Sym, nil, m.Int(y))
			for _, op := range []func(a, b *Term) *Term{Add, Sub, Mul, Le, Eq} {
				term, want := op(a, b), op(Big(x), Big(y))
				if !m.Holds(Eq(term, want)) {
					t.Errorf("%v with %v and %v is not %v", term, x, y, want)
				}
			}
		}
	}
}
