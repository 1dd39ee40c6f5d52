package execute

import (
	"go/token"
	"go/types"
	"slices"

	"github.com/reachvet/reachvet/annot"
	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
	"github.com/reachvet/reachvet/internal/verdict"
	"github.com/reachvet/reachvet/ssaenc/internal/boundary"
	"github.com/reachvet/reachvet/ssaenc/internal/effects"
	"github.com/reachvet/reachvet/ssaenc/internal/formula"
	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
	"github.com/reachvet/reachvet/ssaenc/internal/memory"
	"github.com/reachvet/reachvet/ssaenc/internal/source"
)

// byContract lowers a call of a function that has a contract. In a real run the callee is entered all the same.
func (c *call) byContract(fn memory.Function) memory.Value {
	contract, e, name := c.ContractOf(fn.Code), c.Instantiated(c.EffectsOf(fn.Code), fn.Targs), c.name()
	canEnter := fn.Code.Blocks != nil && contract.Trusted == "" && len(c.Stack) < maxDepth
	if c.Muted > 0 || contract.Invalid && c.Target.Lenient || len(c.ghosts) < len(contract.Ghosts) && c.Target.Lenient {
		if canEnter {
			return c.enterMuted(fn)
		}
		return c.byEffects(e, false)
	}
	switch {
	case contract.Invalid:
		source.Refuse("the contract of %s, which has an error", name)
	case len(c.ghosts) < len(contract.Ghosts):
		source.Refuse("a call of %s with no value for its ghost %s", name, contract.Ghosts[0].Name)
	case c.makesObjectsUnaware(e, fn.Targs):
		source.Refuse("a call of %s with a type argument that has an invariant", name)
	case c.Footprint != nil && contract.Footprint == nil && (len(e.Touches) > 0 || e.Has(effects.CallsUnknown|effects.BypassesTypes)):
		source.Refuse("a call of %s, which touches nodes and has no footprint, in a function that has one", name)
	}
	c.noteContract(contract, name)
	e, alone := c.withCallbacks(e)
	if !alone {
		source.Refuse("a function literal that changes nodes, passed to %s", name)
	}
	c.LetOthersRun()
	c.Acquire(e.Locks...)
	s := c.NewScope(fn.Targs, c.args, c.Prog.Whole).With(contract.Ghosts, c.ghosts)
	fp := c.BindContract(s, contract, c.Region)
	writesEdges := fp != nil && c.mayWrite(e, fp.Fields)
	kept := c.admit(contract, s, fp, e, writesEdges)
	if c.At == nil {
		return nil
	}

	var result memory.Value
	if canEnter && (c.Unroll > 0 || c.Target.Lenient) {
		result = c.enterMuted(fn)
	} else {
		result = c.assumeContract(contract, s, fp, e, kept)
	}
	if writesEdges {
		c.TakeBack(fp, name, c.IsOwn())
	}
	if fp != nil && c.Task != nil {
		c.Task.Claim(c.At, fp, e)
	}
	return result
}

func (c *call) enterMuted(fn memory.Function) memory.Value {
	c.Muted++
	defer func() { c.Muted-- }()
	return c.follow(fn)
}

func (c *call) noteContract(contract *annot.Func, name string) {
	if pkg := contract.Object.Pkg(); pkg != c.Pkg {
		a := verdict.Assumption{Kind: verdict.ImportedContract, Package: pkg.Path(), Place: verdict.Place{Text: name}}
		if contract.Trusted != "" {
			a.Kind, a.Text = verdict.TrustedBody, name+": "+contract.Trusted
		}
		c.RestsOn(a)
	}
}

// mayWrite reports whether code with these effects may change the graph along f.
func (l *Lowering) mayWrite(e *effects.Effects, f *memory.Fields) bool {
	loss := l.LossOf(e, "")
	return slices.ContainsFunc(f.List, func(s *memory.Slot) bool {
		return loss.Cells[s.Field] == heap.Lost || loss.Cells[s.Storage] == heap.Lost
	})
}

// admit checks all that a callee may assume on entry, and returns the type invariants that it keeps.
func (c *call) admit(contract *annot.Func, s *formula.Scope, fp *boundary.Footprint, e *effects.Effects, writesEdges bool) (kept []boundary.InvariantInstance) {
	name := c.name()
	if fp == nil && len(e.Touches) > 0 {
		c.CheckAllJoined(name)
	}
	for _, clause := range contract.Requires {
		o := heap.Obligation{Claim: s.Claim(clause.Expr), Precondition: true, Callee: c.operands(contract)}
		c.Oblige(token.NoPos, o, func(conjunct string) string { return "call " + name + " without its precondition " + conjunct })
	}
	if fp != nil {
		c.Lend(fp, name, writesEdges)
		if c.At != nil {
			c.Oblige(token.NoPos, heap.Obligation{Claim: fp.Claim(c.Monitor, c.At.State), Precondition: true}, func(string) string {
				return "call " + name + " on a footprint that is no " + [...]string{annot.DAG: "dag", annot.ZOPG: "zopg"}[fp.Class]
			})
		}
	}
	if fp == nil {
		c.checkPointers(e)
	}
	c.CheckOwnership("call " + name + " with")
	c.HandOver(c.args, c.types(), e, name, true)
	if fp == nil && !contract.Helper {
		kept = c.Instances(e)
		c.CheckTypeInvariants(kept, " where it calls "+name)
	}
	return kept
}

// operands returns the arguments under the callee's names for them.
func (c *call) operands(contract *annot.Func) (operands []heap.Operand) {
	sig := contract.Object.Signature()
	params := slices.Collect(sig.Params().Variables())
	if sig.Recv() != nil {
		params = slices.Insert(params, 0, sig.Recv())
	}
	for i, t := range c.types() {
		if v, ok := c.args[i].(memory.Scalar); ok && params[i].Name() != "" {
			operands = append(operands, heap.Operand{Text: params[i].Name(), Type: t, Leaves: []term{v.Term}})
		}
	}
	return operands
}

// assumeContract lowers what the callee does, as far as its contract and effects tell.
func (c *call) assumeContract(contract *annot.Func, s *formula.Scope, fp *boundary.Footprint, e *effects.Effects, kept []boundary.InvariantInstance) memory.Value {
	name := c.name()
	c.MayPanic(name, func() { c.Forget(c.LossOf(e, "a panic in "+name), "a panic in "+name) })
	if c.At == nil {
		return nil
	}
	// A function with a footprint keeps the invariants if they hold, as unknown code does.
	others := slices.DeleteFunc(slices.Clone(c.Lowering.Invariants), func(inv boundary.InvariantInstance) bool {
		if !inv.MayBreak(e) {
			return !e.Has(effects.CallsUnknown)
		}
		return fp == nil || contract.Helper || !contract.Object.Exported() || !e.Relies.Meet(inv.Key())
	})
	held, before := c.InvariantsHold(others), c.At.State
	c.Emit(&heap.Instr{Op: heap.Cut, Reason: heap.WeakContract, Text: name})
	results := c.summarize(contract, s, fp, e, c.targs.Apply(gotype.Tuple(gotype.Parts(c.Signature().Results()))).(*types.Tuple), name)
	c.AssumeUnseen(before, results)
	c.forgetCaptured()
	c.AssumeTypeInvariants(kept)
	if !contract.Helper {
		c.Assume(logic.Implies(held, c.InvariantsHold(others)))
	}
	c.afterCall(e)
	return c.result(results)
}

// summarize forgets what a callee may change, and assumes its postcondition.
func (l *Lowering) summarize(contract *annot.Func, s *formula.Scope, fp *boundary.Footprint, e *effects.Effects, resultTypes *types.Tuple, name string) memory.Record {
	unknown := ""
	if l.Unroll > 0 {
		unknown = "the contract of " + name
	}
	loss := l.LossOf(e, unknown)
	if fp != nil {
		loss = l.Confine(loss, fp.Domain)
	}
	l.Forget(loss, "")
	l.AssumeOwnership()
	after := s.In(l.At.State)
	after.Results = l.Invent("result", unknown, resultTypes).(memory.Record)
	assume := func() {
		for _, clause := range contract.Ensures {
			l.Assume(after.Claim(clause.Expr).Split())
		}
		if fp != nil {
			l.Assume(fp.Claim(l.Monitor, l.At.State).Term)
		}
	}
	if len(contract.Ensures) == 0 || l.Target.Fn != nil && l.Target.Contract == contract {
		assume() // a recursive call is as possible as the function is
	} else {
		l.Possibly(token.NoPos, "the postcondition of "+name+" cannot hold after this call", assume)
	}
	return after.Results
}
