package execute

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
	"github.com/reachvet/reachvet/ssaenc/internal/effects"
	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
	"github.com/reachvet/reachvet/ssaenc/internal/memory"
	"github.com/reachvet/reachvet/ssaenc/internal/source"
)

// model lowers the call as one of a model, with the given type arguments.
func (c *call) model(name string, args []memory.Value, targs ...types.Type) memory.Value {
	fn, inner := c.Models.Func(name), *c
	inner.args = args
	return inner.enter(memory.Function{Code: fn, Targs: gotype.Bind(fn.Signature.TypeParams(), targs)})
}

// iterator returns an iterator of package slices or maps. seq, if not nil, says what it yields all at once.
func (c *call) iterator(name string, seq *memory.Sequence) memory.Value {
	fn := c.model(name, c.args, gotype.Parts(gotype.Under(c.TypeOf(c.Args[0])))...).(memory.Function)
	fn.Sequence = seq
	return fn
}

// rangeBodyOf returns the body of the range statement that the call runs, if it is one.
func (c *call) rangeBodyOf() (memory.Function, bool) {
	if len(c.args) != 1 {
		return memory.Function{}, false
	}
	body, ok := c.args[0].(memory.Function)
	return body, ok && body.Code != nil && body.Code.Synthetic == source.RangeBody
}

// drive lowers a range over an iterator that is not followed. It may yield anything, and do e in between.
func (c *call) drive(body memory.Function, e *effects.Effects, keeps bool) {
	rest := *c
	rest.args, rest.argTypes = nil, []types.Type{}
	c.drivers = append(c.drivers, func() { rest.byEffects(e, keeps) })
	defer func() { c.drivers = c.drivers[:len(c.drivers)-1] }()
	yielded := gotype.Parts(body.Targs.Apply(body.Code.Signature.Params()))
	c.model([...]string{"Drive0", "Drive1", "Drive2"}[len(yielded)], c.args, yielded...)
}

// intrinsic lowers the functions that the models declare for what Go cannot say.
func (c *call) intrinsic(name string) memory.Value {
	if name == "advance" {
		c.drivers[len(c.drivers)-1]()
		return nil
	}
	return c.Unknown("what an iterator yields", c.resultType())
}

// offerInvariants makes the invariants of a range over a function guesses for the iterator's own loops.
// It returns the function that withdraws them.
func (c *call) offerInvariants(body memory.Function) (withdraw func()) {
	known := c.Offered
	source.Instructions(body.Code, func(instr ssa.Instruction) {
		mk := c.MarkOf(instr)
		if mk == nil || mk.Before == nil || mk.Loop.Pos() != body.Code.Syntax().Pos() || c.Muted > 0 {
			return
		}
		for _, clause := range mk.Invariants {
			c.Offered = append(slices.Clip(c.Offered), func() *heap.Claim {
				return c.bodyScope(mk, func(i int) memory.Value {
					arg := instr.(*ssa.Call).Call.Args[i]
					load, loaded := arg.(*ssa.UnOp)
					if loaded {
						arg = load.X
					}
					captured, ok := arg.(*ssa.FreeVar)
					if !ok {
						source.Refuse("an invariant that names a variable of its own range statement")
					}
					v := body.Bindings[slices.Index(body.Code.FreeVars, captured)]
					if loaded {
						return c.Scope.In(c.At.State).Deref(v, body.Targs.Apply(load.Type()))
					}
					return v
				}).Claim(clause.Expr)
			})
		}
	})
	return func() { c.Offered = known }
}

// either lowers a call of one of two function values.
func (c *call) either(fn memory.Function) memory.Value {
	results := c.NewVariable("results", nil)
	for i, choice := range fn.Choices {
		c.Only(logic.Iff(fn.Cond, logic.Truth(i == 0)), func() {
			chosen := *c
			chosen.callee = choice
			if v := chosen.invoke(); c.At != nil && v != nil {
				c.At.Set(results, v)
			}
		})
	}
	if c.At == nil {
		return nil
	}
	defer delete(c.At.Vars, results)
	return c.At.Get(results)
}
