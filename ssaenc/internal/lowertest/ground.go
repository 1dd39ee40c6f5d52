package lowertest

import (
	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
)

// Quantifiers over integers are tried from -1 up to maxIndex, which must cover every index and key of a test.
const maxIndex = 13

// A grounder removes the definitions and quantifiers from the formulas of a program.
type grounder struct {
	prog     *heap.Program
	expander logic.Expander
	done     map[logic.Key]*logic.Term
	// facts holds what is known of the symbols that have been met.
	facts []*logic.Term
}

// newGrounder returns a grounder that puts each of values in the place of the leaf that has its index.
func newGrounder(prog *heap.Program, leaves, values []*logic.Term) *grounder {
	pinned := map[*logic.Sym]*logic.Lambda{}
	for i, leaf := range leaves {
		rest := pinned[leaf.Sym]
		pinned[leaf.Sym] = logic.Abstract(leaf.Sym.Args, func(args []*logic.Term) *logic.Term {
			if rest == nil {
				return values[i]
			}
			return logic.Ite(logic.AllEq(args, leaf.Args), values[i], rest.At(args...))
		})
	}
	g := &grounder{prog: prog, done: map[logic.Key]*logic.Term{}}
	g.expander.Def = func(s *logic.Sym) *logic.Lambda {
		if def := pinned[s]; def != nil {
			return def
		}
		return prog.Definition(s)
	}
	return g
}

func (g *grounder) ground(t *logic.Term) *logic.Term { return g.unfold(g.expander.Expand(t)) }

func (g *grounder) unfold(t *logic.Term) *logic.Term {
	if r, ok := g.done[t.Key]; ok {
		return r
	}
	var r *logic.Term
	if t.Op == logic.OpForAll {
		r = g.instances(t, nil)
	} else {
		r = logic.Rewrite(t, g.unfold)
	}
	_, met := g.done[r.Key]
	if g.done[t.Key], g.done[r.Key] = r, r; !met && r.Op == logic.OpApp && r.Sym.Fact != nil {
		fact := g.ground(r.Sym.Fact.At(r.Args...))
		g.facts = append(g.facts, fact)
	}
	return r
}

// instances returns the instances of the quantifier q in which its first variables are as chosen.
func (g *grounder) instances(q *logic.Term, chosen []*logic.Term) *logic.Term {
	if len(chosen) == len(q.Vars) {
		return g.ground(q.Instance(chosen))
	}
	var all []*logic.Term
	for _, v := range g.domain(q.Vars[len(chosen)].Sort) {
		all = append(all, g.instances(q, append(chosen, v)))
	}
	return logic.And(all...)
}

// domain returns the values of a sort. A probe is given no references, so it has only those that it makes.
func (g *grounder) domain(sort *logic.Sort) (values []*logic.Term) {
	switch sort {
	case logic.Bool:
		return []*logic.Term{logic.False, logic.True}
	case logic.Int:
		for i := -1; i <= maxIndex; i++ {
			values = append(values, logic.N(i))
		}
		return values
	}
	for _, in := range g.prog.Instrs {
		if in.Op == heap.Step && in.State.Kind == heap.Alloc && in.State.At.Sort == sort {
			values = append(values, in.State.At)
		}
	}
	return append(values, logic.Zero(sort))
}
