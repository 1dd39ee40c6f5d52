package heaptest

import "github.com/reachvet/reachvet/internal/logic"

// Explosive lists programs of modest size that take exponential or quadratic work if nothing stops it.
// In each, a run on a small heap breaks the last obligation.
var Explosive = map[string]func() *List{
	"definitions that double": func() *List {
		l := NewList()
		one := []*logic.Sort{l.Node}
		f, other := l.Sig.Func("f", one, logic.Bool), l.Sig.Func("other", one, l.Node)
		for range 60 {
			f = l.Sig.Define("f", one, func(x []*logic.Term) *logic.Term { return logic.And(f.At(l.After(x[0])), f.At(other.At(x[0]))) })
		}
		l.Assert(f.At(l.Argument("a")))
		return l
	},
	"shared parts under a quantifier": func() *List {
		l := NewList()
		a := l.Argument("a")
		l.Assume(logic.ForAll(l.Node, func(x *logic.Term) *logic.Term {
			f := logic.Eq(x, l.After(x))
			for range 60 {
				f = logic.Iff(logic.Or(f, logic.Eq(x, a)), logic.And(f, logic.Ne(x, a)))
			}
			return logic.Or(f, logic.Not(logic.Or(f, logic.Eq(x, a))), logic.Eq(x, a))
		}))
		l.Assert(logic.IsZero(l.After(a)))
		return l
	},
	"many variables": func() *List {
		l := NewList()
		a, key := l.Argument("a"), l.Sig.Func("key", []*logic.Sort{l.Node}, logic.Int)
		var vars []*logic.Term
		sum := logic.N(0)
		for range 40 {
			vars = append(vars, logic.NewVar(l.Node))
			sum = logic.Add(sum, key.At(vars[len(vars)-1]))
		}
		l.Assume(logic.Bind(vars, logic.Le(logic.N(0), sum)))
		l.Assert(logic.IsZero(l.After(a)))
		return l
	},
	"a long walk that writes": func() *List {
		l := NewList()
		x := l.Argument("a")
		for range 5000 {
			next := l.After(x)
			l.Link(logic.True, x, l.After(next))
			x = next
		}
		l.Assert(l.Acyclic())
		return l
	},
}
