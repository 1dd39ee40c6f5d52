package execute

import (
	"go/types"
	"maps"
	"slices"

	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
	"github.com/reachvet/reachvet/ssaenc/internal/effects"
	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
	"github.com/reachvet/reachvet/ssaenc/internal/memory"
)

// A Hypothesis is the guesses about one function value.
type Hypothesis struct {
	Fn      memory.Function
	Guesses []CallGuess
	// Marks are the sets that the search may be marking, each with what may hold of it in the body's loops.
	Marks []Marking
}

// A CallGuess is a candidate clause of a recursive function's contract.
type CallGuess struct {
	*heap.Candidate
	Holds func(Invocation) term
}

// An Invocation is one call, as far as it has got.
type Invocation struct {
	Args          []memory.Value
	Before, After *heap.State
	// Zero says that the last result is false or nil.
	Zero term
}

// A Marking is the set of nodes that a search has marked.
type Marking struct {
	Sort       *logic.Sort
	Members    func(args []memory.Value, s *heap.State) memory.Set
	Invariants []func(Invocation) term
}

// mayBeSearch reports whether the call is plain enough for its contract to be guessed.
func (c *call) mayBeSearch(e *effects.Effects) bool {
	results := c.Signature().Results()
	if results.Len() == 0 || c.At == nil || c.hypothesis != nil || c.deferred || c.catching() || c.Racy != nil || c.Footprint != nil {
		return false
	}
	last := c.typeArguments().Apply(results.At(results.Len() - 1).Type())
	return c.guessesNow() && !e.Has(effects.CallsUnknown|effects.Anything|effects.Synchronizes|effects.Spawns|effects.Lends|effects.Obliges|effects.Catches) &&
		!gotype.IsTypeParam(last) && (gotype.BasicInfo(last) == types.IsBoolean || gotype.Is[*types.Pointer](last) || gotype.Is[*types.Interface](last))
}

func (c *call) invocation(before *heap.State, result memory.Value) Invocation {
	if c.Signature().Results().Len() > 1 {
		all := result.(memory.Record)
		result = all[len(all)-1]
	}
	return Invocation{c.args, before, c.At.State, memory.IsNil(result)}
}

// guessContract checks guesses about the call that has just been followed from start, and assumes them of it.
func (c *call) guessContract(fn memory.Function, e *effects.Effects, start *memory.Point, result memory.Value) {
	h := c.guesser.AboutRecursion(c.Lowering, fn, c.inputs(fn, start), len(c.args))
	if len(h.Guesses) == 0 {
		return
	}
	end, offered, marked := c.checkpoint(), c.Offered, c.Marked
	c.At, c.hypothesis = start, h
	problem := c.try(func() { c.Aside(func() { c.checkHypothesis(h, e) }) })
	c.Offered, c.Marked = offered, marked
	if problem != nil || slices.ContainsFunc(c.Prog.Instrs[end.instrs:], func(in *heap.Instr) bool { return in.Obligation != nil }) {
		c.rewind(end)
	} else {
		c.At = end.at
		for _, g := range h.Guesses {
			c.Prog.Candidates = append(c.Prog.Candidates, g.Candidate)
		}
		c.assumeHypothesis(fn, start.State, result)
	}
	c.hypothesis = nil
}

func (c *call) checkHypothesis(h *Hypothesis, e *effects.Effects) {
	deeper := c.anyDeeper(h.Fn, e)
	before := c.At.State
	for _, m := range h.Marks {
		c.Marked = append(slices.Clip(c.Marked), markedSet{m.Sort, func() memory.Set { return m.Members(deeper.args, c.At.State) }})
		for _, holds := range m.Invariants {
			c.Offered = append(slices.Clip(c.Offered), func() *heap.Claim {
				return heap.Plain(holds(Invocation{Args: deeper.args, Before: before, After: c.At.State}))
			})
		}
	}
	if result := deeper.enter(h.Fn); c.At != nil {
		deeper.emitGuesses(heap.Assert, deeper.invocation(before, result))
	}
}

// A markedSet is what a search whose body is being lowered has marked so far.
type markedSet struct {
	Sort    *logic.Sort
	Members func() memory.Set
}

// assumeHypothesis assumes the guesses of a call that began in the state before, if they are about fn.
func (c *call) assumeHypothesis(fn memory.Function, before *heap.State, result memory.Value) {
	h := c.hypothesis
	if h != nil && c.At != nil && c.Binders == 0 && h.Fn.Code == fn.Code && (len(fn.Bindings) == 0 || h.Fn.Serial == fn.Serial) &&
		maps.EqualFunc(h.Fn.Targs, fn.Targs, types.Identical) {
		c.emitGuesses(heap.Assume, c.invocation(before, result))
	}
}

func (c *call) emitGuesses(op heap.Op, v Invocation) {
	conds := make([]term, len(c.hypothesis.Guesses))
	for i, g := range c.hypothesis.Guesses {
		conds[i] = g.Holds(v)
	}
	for i, g := range c.hypothesis.Guesses {
		c.Emit(&heap.Instr{Op: op, Cond: conds[i], Candidate: g.Candidate})
	}
}

// An Input is a parameter of the search, or a variable that it has captured.
type Input struct {
	Typ types.Type
	In  func(args []memory.Value) memory.Value
}

// inputs returns the parameters, and then the values that the captured variables have at start.
func (c *call) inputs(fn memory.Function, start *memory.Point) (inputs []Input) {
	for i, t := range c.argTypes {
		inputs = append(inputs, Input{t, func(args []memory.Value) memory.Value { return args[i] }})
	}
	for _, captured := range fn.Bindings {
		if p, ok := captured.(memory.Pointer); ok && len(p) == 1 && p[0].Local != nil && len(p[0].Steps) == 0 && p[0].Local.Typ != nil {
			v := start.Get(p[0].Local)
			inputs = append(inputs, Input{p[0].Local.Typ, func([]memory.Value) memory.Value { return v }})
		}
	}
	return inputs
}
