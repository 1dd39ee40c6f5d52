package infer

import (
	"go/types"

	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
	"github.com/reachvet/reachvet/ssaenc/internal/execute"
	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
	"github.com/reachvet/reachvet/ssaenc/internal/memory"
)

// A recursive function without a contract is often a search for a node. This file guesses its contract,
// as guesses.go does a loop's invariant. The guesses are assumed of each call, and checked of the body
// for any arguments and any state that the function's effects allow: an induction on the depth of calls.

// AboutRecursion guesses that the function looks for a path from one of its parameters to some other input.
func (Templates) AboutRecursion(c *execute.Lowering, fn memory.Function, inputs []execute.Input, params int) *execute.Hypothesis {
	h := &execute.Hypothesis{Fn: fn}
	for _, f := range graphsOf(c) {
		isNode := func(t types.Type) bool { return c.IsNodeType(t) && c.FamilyNamed(t).Sort == f.Sort }
		for i, from := range inputs[:params] {
			for j, to := range inputs {
				if i == j || !isNode(from.Typ) || !isNode(to.Typ) {
					continue
				}
				s := search{c, h, f, from, to}
				s.aboutPaths()
				for _, seen := range inputs {
					if t, ok := gotype.Under(seen.Typ).(*types.Map); ok && isNode(t.Key()) {
						s.aboutMarks(seen, t)
					}
				}
			}
		}
	}
	return h
}

// A search is one reading of a function: that it follows some edges from one node in search of another.
type search struct {
	*execute.Lowering
	h        *execute.Hypothesis
	edges    *memory.Fields
	from, to execute.Input
}

func (s search) ends(v execute.Invocation) (from, to term) {
	return s.NodeOf(s.from.In(v.Args), s.from.Typ), s.NodeOf(s.to.In(v.Args), s.to.Typ)
}

func (s search) graphAfter(v execute.Invocation) memory.Graph {
	return s.Graph(v.After, s.edges, s.Region(s.edges.Sort))
}

func (s search) guess(tier int, holds func(execute.Invocation) term) {
	s.h.Guesses = append(s.h.Guesses, execute.CallGuess{Candidate: &heap.Candidate{Tier: tier}, Holds: holds})
}

// guessOfResult guesses that something holds if the result is zero, and that it does if the result is not.
func (s search) guessOfResult(holds func(execute.Invocation) term) {
	s.guess(walking, func(v execute.Invocation) term { return logic.Implies(v.Zero, holds(v)) })
	s.guess(walking, func(v execute.Invocation) term { return logic.Or(v.Zero, holds(v)) })
}

func (s search) aboutPaths() {
	s.guessOfResult(func(v execute.Invocation) term { return logic.Not(s.graphAfter(v).Path(s.ends(v))) })
	s.guessOfResult(func(v execute.Invocation) term {
		from, to := s.ends(v)
		return logic.Or(logic.IsZero(to), s.graphAfter(v).Path(from, to))
	})
}

// aboutMarks guesses that a search that fails has marked only nodes whose edges all lead to marked ones.
func (s search) aboutMarks(seen execute.Input, t *types.Map) {
	sort := s.edges.Sort
	marked := func(args []memory.Value, state *heap.State) memory.Set {
		return s.NameMarks(func(x ...term) term {
			has, v := s.EntryAt(state, t, memory.TermOf(seen.In(args)), s.Flatten(s.AsValue(x[0], t.Key()), t.Key()))
			if gotype.BasicInfo(t.Elem()) == types.IsBoolean {
				has = logic.And(has, memory.TermOf(v))
			}
			return logic.And(logic.NotNil(x[0]), has)
		}, sort)
	}
	finished := func(v execute.Invocation, x term) term {
		_, to := s.ends(v)
		return logic.And(logic.Ne(x, to), logic.ForAll(sort, func(y term) term {
			return logic.Implies(s.graphAfter(v).Edge(x, y), marked(v.Args, v.After)(y))
		}))
	}
	grows := func(v execute.Invocation) term {
		return logic.ForAll(sort, func(x term) term { return logic.Implies(marked(v.Args, v.Before)(x), marked(v.Args, v.After)(x)) })
	}
	newOnesFinished := func(v execute.Invocation, but term) term {
		return logic.ForAll(sort, func(x term) term {
			return logic.Implies(logic.And(marked(v.Args, v.After)(x), logic.Not(marked(v.Args, v.Before)(x)), logic.Ne(x, but)), finished(v, x))
		})
	}
	start := func(v execute.Invocation) term { from, _ := s.ends(v); return from }
	startMarked := func(v execute.Invocation) term {
		return logic.Or(logic.IsZero(start(v)), marked(v.Args, v.After)(start(v)))
	}

	s.guess(walking, grows)
	s.guessOfResult(startMarked)
	s.guessOfResult(func(v execute.Invocation) term { return newOnesFinished(v, logic.Zero(sort)) })
	// Where the caller marks a node, the callee finds it marked already.
	s.guessOfResult(func(v execute.Invocation) term { return logic.Or(logic.IsZero(start(v)), finished(v, start(v))) })
	s.h.Marks = append(s.h.Marks, execute.Marking{Sort: sort, Members: marked, Invariants: []func(execute.Invocation) term{
		grows, startMarked, func(v execute.Invocation) term { return newOnesFinished(v, start(v)) },
	}})
}
