package ssaenc

import (
	"go/types"
	"maps"
	"slices"

	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
)

// A recursive function without a contract is often a search for a node. This file guesses its contract,
// as guesses.go does a loop's invariant. The guesses are assumed of each call, and checked of the body
// for any arguments and any state that the function's effects allow: an induction on the depth of calls.

// A hypothesis is the guesses about one function value.
type hypothesis struct {
	fn      function
	guesses []callGuess
	// marks are the sets that the search may be marking, each with what may hold of it in the body's loops.
	marks []marking
}

type callGuess struct {
	*heap.Candidate
	holds func(invocation) term
}

// An invocation is one call, as far as it has got.
type invocation struct {
	args          []value
	before, after *heap.State
	// zero says that the last result is false or nil.
	zero term
}

type marking struct {
	sort       *logic.Sort
	members    func(args []value, s *heap.State) set
	invariants []func(invocation) term
}

// nameMarks is nameSet for the nodes that a search has marked.
func (l *lowering) nameMarks(members set, sort *logic.Sort) set {
	named := l.nameSet(members, sort, "marked")
	if sym := named(logic.Elem(sort, 1)).Sym; sym != nil && !slices.Contains(l.prog.Marks, sym) {
		l.prog.Marks = append(l.prog.Marks, sym)
	}
	return named
}

// An input is a parameter of the search, or a variable that it has captured.
type input struct {
	typ types.Type
	in  func(args []value) value
}

// mayBeSearch reports whether the call is plain enough for its contract to be guessed.
func (c *call) mayBeSearch(e *Effects) bool {
	results := c.Signature().Results()
	if results.Len() == 0 || c.at == nil || c.hypothesis != nil || c.deferred || c.catching() || c.racy != nil || c.footprint != nil {
		return false
	}
	last := c.targs.apply(results.At(results.Len() - 1).Type())
	return c.guessesNow() && e.Traits&^(rewires|shares) == 0 && len(e.Locks) == 0 &&
		!isTypeParam(last) && (basicInfo(last) == types.IsBoolean || is[*types.Pointer](last) || is[*types.Interface](last))
}

func (c *call) invocation(before *heap.State, result value) invocation {
	if c.Signature().Results().Len() > 1 {
		all := result.(record)
		result = all[len(all)-1]
	}
	return invocation{c.args, before, c.at.state, isNil(result)}
}

// guessContract checks guesses about the call that has just been followed from start, and assumes them of it.
func (c *call) guessContract(fn function, e *Effects, start *point, result value) {
	h := c.hypothesize(fn, start)
	if len(h.guesses) == 0 {
		return
	}
	end, offered, marked := c.checkpoint(), c.offered, c.marked
	c.at, c.hypothesis = start, h
	problem := c.try(func() { c.aside(func() { c.checkHypothesis(h, e) }) })
	c.offered, c.marked = offered, marked
	if problem != nil || slices.ContainsFunc(c.prog.Instrs[end.instrs:], func(in *heap.Instr) bool { return in.Obligation != nil }) {
		c.rewind(end)
	} else {
		c.at = end.at
		for _, g := range h.guesses {
			c.prog.Candidates = append(c.prog.Candidates, g.Candidate)
		}
		c.assumeHypothesis(fn, start.state, result)
	}
	c.hypothesis = nil
}

func (c *call) checkHypothesis(h *hypothesis, e *Effects) {
	deeper := c.anyDeeper(h.fn, e)
	before := c.at.state
	for _, m := range h.marks {
		c.marked = append(slices.Clip(c.marked), markedSet{m.sort, func() set { return m.members(deeper.args, c.at.state) }})
		for _, holds := range m.invariants {
			c.offered = append(slices.Clip(c.offered), func() *heap.Claim {
				return heap.Plain(holds(invocation{args: deeper.args, before: before, after: c.at.state}))
			})
		}
	}
	if result := deeper.enter(h.fn); c.at != nil {
		deeper.emitGuesses(heap.Assert, deeper.invocation(before, result))
	}
}

// A markedSet is what a search whose body is being lowered has marked so far.
type markedSet struct {
	sort    *logic.Sort
	members func() set
}

// assumeHypothesis assumes the guesses of a call that began in the state before, if they are about fn.
func (c *call) assumeHypothesis(fn function, before *heap.State, result value) {
	h := c.hypothesis
	if h != nil && c.at != nil && c.binders == 0 && h.fn.code == fn.code && (len(fn.bindings) == 0 || h.fn.serial == fn.serial) &&
		maps.EqualFunc(h.fn.targs, fn.targs, types.Identical) {
		c.emitGuesses(heap.Assume, c.invocation(before, result))
	}
}

func (c *call) emitGuesses(op heap.Op, v invocation) {
	conds := make([]term, len(c.hypothesis.guesses))
	for i, g := range c.hypothesis.guesses {
		conds[i] = g.holds(v)
	}
	for i, g := range c.hypothesis.guesses {
		c.emit(&heap.Instr{Op: op, Cond: conds[i], Candidate: g.Candidate})
	}
}

// inputs returns the parameters, and then the values that the captured variables have at start.
func (c *call) inputs(fn function, start *point) (inputs []input) {
	for i, t := range c.types() {
		inputs = append(inputs, input{t, func(args []value) value { return args[i] }})
	}
	for _, captured := range fn.bindings {
		if p, ok := captured.(pointer); ok && len(p) == 1 && p[0].local != nil && len(p[0].steps) == 0 && p[0].local.typ != nil {
			v := start.get(p[0].local)
			inputs = append(inputs, input{p[0].local.typ, func([]value) value { return v }})
		}
	}
	return inputs
}

// hypothesize guesses that the function looks for a path from one of its parameters to some other input.
func (c *call) hypothesize(fn function, start *point) *hypothesis {
	h, inputs := &hypothesis{fn: fn}, c.inputs(fn, start)
	for _, f := range c.graphs() {
		isNode := func(t types.Type) bool { return c.isNodeType(t) && c.familyNamed(t).sort == f.Sort }
		for i, from := range inputs[:len(c.args)] {
			for j, to := range inputs {
				if i == j || !isNode(from.typ) || !isNode(to.typ) {
					continue
				}
				s := search{c.lowering, h, f, from, to}
				s.aboutPaths()
				for _, seen := range inputs {
					if t, ok := under(seen.typ).(*types.Map); ok && isNode(t.Key()) {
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
	*lowering
	h        *hypothesis
	edges    *fields
	from, to input
}

func (s search) ends(v invocation) (from, to term) {
	return s.nodeOf(s.from.in(v.args), s.from.typ), s.nodeOf(s.to.in(v.args), s.to.typ)
}

func (s search) graphAfter(v invocation) graph {
	return s.graph(v.after, s.edges, s.region(s.edges.Sort))
}

func (s search) guess(tier int, holds func(invocation) term) {
	s.h.guesses = append(s.h.guesses, callGuess{&heap.Candidate{Tier: tier}, holds})
}

// guessOfResult guesses that something holds if the result is zero, and that it does if the result is not.
func (s search) guessOfResult(holds func(invocation) term) {
	s.guess(walking, func(v invocation) term { return logic.Implies(v.zero, holds(v)) })
	s.guess(walking, func(v invocation) term { return logic.Or(v.zero, holds(v)) })
}

func (s search) aboutPaths() {
	s.guessOfResult(func(v invocation) term { return logic.Not(s.graphAfter(v).Path(s.ends(v))) })
	s.guessOfResult(func(v invocation) term {
		from, to := s.ends(v)
		return logic.Or(logic.IsZero(to), s.graphAfter(v).Path(from, to))
	})
}

// aboutMarks guesses that a search that fails has marked only nodes whose edges all lead to marked ones.
func (s search) aboutMarks(seen input, t *types.Map) {
	sort := s.edges.Sort
	marked := func(args []value, state *heap.State) set {
		return s.nameMarks(func(x ...term) term {
			has, v := s.entryAt(state, t, termOf(seen.in(args)), s.flatten(s.asValue(x[0], t.Key()), t.Key()))
			if basicInfo(t.Elem()) == types.IsBoolean {
				has = logic.And(has, termOf(v))
			}
			return logic.And(logic.NotNil(x[0]), has)
		}, sort)
	}
	finished := func(v invocation, x term) term {
		_, to := s.ends(v)
		return logic.And(logic.Ne(x, to), logic.ForAll(sort, func(y term) term {
			return logic.Implies(s.graphAfter(v).Edge(x, y), marked(v.args, v.after)(y))
		}))
	}
	grows := func(v invocation) term {
		return logic.ForAll(sort, func(x term) term { return logic.Implies(marked(v.args, v.before)(x), marked(v.args, v.after)(x)) })
	}
	newOnesFinished := func(v invocation, but term) term {
		return logic.ForAll(sort, func(x term) term {
			return logic.Implies(logic.And(marked(v.args, v.after)(x), logic.Not(marked(v.args, v.before)(x)), logic.Ne(x, but)), finished(v, x))
		})
	}
	start := func(v invocation) term { from, _ := s.ends(v); return from }
	startMarked := func(v invocation) term { return logic.Or(logic.IsZero(start(v)), marked(v.args, v.after)(start(v))) }

	s.guess(walking, grows)
	s.guessOfResult(startMarked)
	s.guessOfResult(func(v invocation) term { return newOnesFinished(v, logic.Zero(sort)) })
	// Where the caller marks a node, the callee finds it marked already.
	s.guessOfResult(func(v invocation) term { return logic.Or(logic.IsZero(start(v)), finished(v, start(v))) })
	s.h.marks = append(s.h.marks, marking{sort, marked, []func(invocation) term{
		grows, startMarked, func(v invocation) term { return newOnesFinished(v, start(v)) },
	}})
}
