package logic_test

import (
	"math/big"
	"math/rand/v2"
	"slices"

	. "github.com/reachvet/reachvet/internal/logic"
)

// A structure gives random values to a few symbols, both in a Model and in plain tables.
type structure struct {
	*rand.Rand
	sig   Signature
	node  *Sort
	syms  []*Sym
	table map[cell]int64
	model Model
	// ground leaves quantifiers out, as a Script needs.
	ground bool
}

type cell struct {
	sym  *Sym
	args [2]int64
}

const (
	nodes = 3
	// small bounds the integers in tables and those that quantifiers speak of.
	small = 2
	// wide stands for all the integers. It leaves room for Bind to shift a variable by a small offset.
	wide = 5 * small
)

func span(lo, hi int64) (values []int64) {
	for v := lo; v <= hi; v++ {
		values = append(values, v)
	}
	return values
}

func (s *structure) values(sort *Sort, bound int64) []int64 {
	switch sort {
	case Bool:
		return span(0, 1)
	case Int:
		return span(-bound, bound)
	}
	return span(0, nodes)
}

func pick[T any](s *structure, from []T) T { return from[s.IntN(len(from))] }

func newStructure(seed int) *structure {
	s := &structure{Rand: rand.New(rand.NewPCG(uint64(seed), 0)), table: map[cell]int64{}}
	s.node = s.sig.Sort("Node")
	s.model.Range = func(q *Term, i int) (values []Value) {
		for _, v := range s.values(q.Vars[i].Sort, wide) {
			values = append(values, Value(v))
		}
		return values
	}
	for _, sort := range s.sorts() {
		for _, args := range [][]*Sort{nil, nil, {s.node}, {Int}, {s.node, Int}, {s.node, s.node}} {
			sym := s.sig.Func("f", args, sort)
			s.syms = append(s.syms, sym)
			s.fill(sym, nil)
		}
	}
	return s
}

func (s *structure) sorts() []*Sort { return []*Sort{Bool, Int, s.node} }

func (s *structure) fill(sym *Sym, args []Value) {
	if len(args) < len(sym.Args) {
		for _, v := range s.values(sym.Args[len(args)], 2*small) {
			s.fill(sym, append(args, Value(v)))
		}
		return
	}
	c := cell{sym: sym}
	for i, a := range args {
		c.args[i] = int64(a)
	}
	s.table[c] = pick(s, s.values(sym.Sort, small))
	s.model.Set(sym, args, Value(s.table[c]))
}

// A sample is a term as the constructors make it, with its meaning worked out apart from them.
// The variables in scope have their values in env.
type sample struct {
	term    *Term
	meaning func(env []int64) int64
}

func (s *structure) literal(sort *Sort, v int64) sample {
	return sample{s.model.Literal(sort, Value(v)), func([]int64) int64 { return v }}
}

func bit(b bool) int64 {
	if b {
		return 1
	}
	return 0
}

func combine(build func(a, b *Term) *Term, a, b sample, op func(a, b int64) int64) sample {
	return sample{build(a.term, b.term), func(env []int64) int64 { return op(a.meaning(env), b.meaning(env)) }}
}

// atom returns a literal, a variable or an application. If it is an integer, it is small.
func (s *structure) atom(sort *Sort, scope []*Term, depth int) sample {
	if len(scope) > 0 && s.IntN(3) > 0 {
		if i := s.IntN(len(scope)); scope[i].Sort == sort {
			return sample{scope[i], func(env []int64) int64 { return env[i] }}
		}
	}
	if s.IntN(5) == 0 {
		return s.literal(sort, pick(s, s.values(sort, small)))
	}
	sym := pick(s, slices.DeleteFunc(slices.Clone(s.syms), func(f *Sym) bool { return f.Sort != sort || depth < 0 && f.Args != nil }))
	var args []sample
	var terms []*Term
	for _, a := range sym.Args {
		arg := s.atom(a, scope, min(depth, 1)-1)
		if a == Int && s.IntN(2) == 0 {
			arg = combine(Add, arg, s.atom(Int, scope, -1), func(a, b int64) int64 { return a + b })
		}
		args, terms = append(args, arg), append(terms, arg.term)
	}
	return sample{sym.At(terms...), func(env []int64) int64 {
		c := cell{sym: sym}
		for i, a := range args {
			c.args[i] = a.meaning(env)
		}
		return s.table[c]
	}}
}

func (s *structure) sample(sort *Sort, scope []*Term, depth int) sample {
	switch k := s.IntN(8); {
	case depth == 0 || k == 0:
		return s.atom(sort, scope, depth)
	case k == 1 || sort.IsRef():
		return s.choice(s.sample(Bool, scope, depth-1), sort, scope, depth-1)
	case sort == Int:
		return s.arithmetic(scope, depth-1)
	case k < 4 && len(scope) < 3 && !s.ground:
		return s.quantifier(scope, depth-1)
	}
	return s.connective(scope, depth-1)
}

// choice returns a conditional, perhaps with another on the same condition inside.
func (s *structure) choice(c sample, sort *Sort, scope []*Term, depth int) sample {
	arms := [2]sample{s.sample(sort, scope, depth), s.sample(sort, scope, depth)}
	if s.IntN(4) == 0 {
		arms[s.IntN(2)] = s.choice(c, sort, scope, 0)
	}
	return sample{Ite(c.term, arms[1].term, arms[0].term), func(env []int64) int64 { return arms[c.meaning(env)].meaning(env) }}
}

func (s *structure) arithmetic(scope []*Term, depth int) sample {
	a, b := s.sample(Int, scope, depth), s.sample(Int, scope, depth)
	divisor := s.literal(Int, pick(s, []int64{-3, -1, 2, 3}))
	euclid := func(op func(z, x, y *big.Int) *big.Int) func(a, b int64) int64 {
		return func(a, b int64) int64 { return op(new(big.Int), big.NewInt(a), big.NewInt(b)).Int64() }
	}
	switch s.IntN(7) {
	case 0:
		return combine(Add, a, b, func(a, b int64) int64 { return a + b })
	case 1:
		return combine(Sub, a, b, func(a, b int64) int64 { return a - b })
	case 2:
		return combine(Mul, a, b, func(a, b int64) int64 { return a * b })
	case 3:
		return combine(Div, a, divisor, euclid((*big.Int).Div))
	case 4:
		return combine(Mod, a, divisor, euclid((*big.Int).Mod))
	case 5:
		return combine(Min, a, b, func(a, b int64) int64 { return min(a, b) })
	}
	return sample{Neg(a.term), func(env []int64) int64 { return -a.meaning(env) }}
}

func negation(a sample) sample {
	return sample{Not(a.term), func(env []int64) int64 { return 1 - a.meaning(env) }}
}

func either(a, b sample) sample {
	return combine(func(a, b *Term) *Term { return Or(a, b) }, a, b, func(a, b int64) int64 { return a | b })
}

func unequal(a, b sample) sample {
	return combine(Ne, a, b, func(a, b int64) int64 { return bit(a != b) })
}

func (s *structure) connective(scope []*Term, depth int) sample {
	k := s.IntN(8)
	sort := [...]*Sort{Bool, Bool, Bool, Bool, Int, Int, s.node, pick(s, s.sorts())}[k]
	a, b := s.sample(sort, scope, depth), s.sample(sort, scope, depth)
	if s.IntN(8) == 0 {
		b = a // most simplifications are about a repeated part
	}
	switch k {
	case 0:
		return combine(func(a, b *Term) *Term { return And(a, b) }, a, b, func(a, b int64) int64 { return a & b })
	case 1:
		return either(a, b)
	case 2:
		return combine(Implies, a, b, func(a, b int64) int64 { return bit(a <= b) })
	case 3:
		return negation(either(a, negation(b)))
	case 4:
		return combine(Le, a, b, func(a, b int64) int64 { return bit(a <= b) })
	case 5:
		return combine(Lt, a, b, func(a, b int64) int64 { return bit(a < b) })
	case 6:
		return unequal(a, b)
	}
	return combine(Eq, a, b, func(a, b int64) int64 { return bit(a == b) })
}

// quantifier often has the forms that Bind rewrites: an equation for the variable, and a quantifier inside.
func (s *structure) quantifier(outer []*Term, depth int) sample {
	v := NewVar(pick(s, []*Sort{s.node, s.node, Int}))
	scope := append(slices.Clip(outer), v)
	body := s.sample(Bool, scope, depth)
	if len(scope) < 3 && s.IntN(3) == 0 {
		body = either(body, s.quantifier(scope, depth))
	}
	if s.IntN(3) == 0 {
		self := sample{v, func(env []int64) int64 { return env[len(outer)] }}
		body = either(unequal(self, s.atom(v.Sort, scope, 0)), body)
	}
	term := body.term
	if v.Sort == Int {
		term = Implies(Within(N(-small), v, N(small+1)), term)
	}
	return sample{Bind([]*Term{v}, term), func(env []int64) int64 {
		return bit(!slices.ContainsFunc(s.values(v.Sort, small), func(x int64) bool {
			return body.meaning(append(env[:len(outer):len(outer)], x)) == 0
		}))
	}}
}
