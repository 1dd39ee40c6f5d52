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
	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
	"github.com/reachvet/reachvet/ssaenc/internal/memory"
	"github.com/reachvet/reachvet/ssaenc/internal/source"
)

// byContract lowers a call of a function that has a contract. In a real run the callee is entered all the same.
func (c *call) byContract(fn memory.Function) memory.Value {
	contract, name := c.ContractOf(fn.Code), c.name()
	canEnter := contract.Trusted == "" && len(c.Stack) < maxDepth && (c.IsOwn(fn.Code) || c.Unroll > 0) && c.IsFollowable(fn.Code, fn.Targs)
	if c.Muted > 0 || c.Target.Lenient && (contract.Invalid || len(c.ghosts) < len(contract.Ghosts)) {
		if canEnter {
			return c.enterMuted(fn)
		}
		return c.byEffects(fn)
	}
	e := c.outcome(nil)
	switch {
	case contract.Invalid:
		source.Refuse("the contract of %s, which has an error", name)
	case len(c.ghosts) < len(contract.Ghosts):
		source.Refuse("a call of %s with no value for its ghost %s", name, contract.Ghosts[0].Name)
	case c.holdsObjects(fn.Targs) && (e.WritesOld() || e.MayBreakAny() || !c.LossOf(e.Effects, "").Empty()):
		source.Refuse("a call of %s with a type argument that has an invariant or edges", name)
	case c.HasUncheckedMethods(fn.Targs) && e.MayBreakAny():
		source.Refuse("a call of %s with a type argument whose methods no proof holds to the type invariants", name)
	case c.Footprint != nil && contract.Footprint == nil && (e.Touches() || c.writesStrayNodes(e.Effects)):
		source.Refuse("a call of %s, which touches nodes and has no footprint, in a function that has one", name)
	}
	c.noteContract(contract, name)
	c.LetOthersRun()
	t := c.depart(fn, true, e, c.operands(contract))
	if c.At == nil {
		return nil
	}
	fp := t.entry.Footprint
	var result memory.Value
	if canEnter && (c.Unroll > 0 || c.Target.Lenient) {
		result = c.enterMuted(fn)
	} else {
		result = t.assumeContract(contract)
	}
	if fp != nil && c.mayWrite(t.e.Effects, fp.Fields) {
		c.TakeBack(fp, name, c.InTarget())
	}
	if fp != nil && c.Task != nil {
		c.Task.Claim(c.At, fp, t.e.Effects)
	}
	return result
}

// holdsObjects reports whether a type argument is or holds an annotated struct, of which a generic proof knows nothing.
func (l *Lowering) holdsObjects(targs gotype.Binding) bool {
	for param, arg := range targs {
		if gotype.IsTypeParam(gotype.Under(param)) && gotype.Holds(arg, l.IsAnnotated) {
			return true
		}
	}
	return false
}

func (c *call) enterMuted(fn memory.Function) memory.Value {
	c.Muted++
	defer func() { c.Muted-- }()
	return c.follow(fn)
}

func (c *call) noteContract(contract *annot.Func, name string) {
	if pkg := contract.Object.Pkg(); pkg.Path() != c.Pkg.Path() {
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
		return loss.Cells[s.Field] == heap.Lost || loss.Cells[s.Storage] == heap.Lost && !loss.Spared[s.Storage]
	})
}

// operands returns the arguments under the callee's names for them.
func (c *call) operands(contract *annot.Func) (operands []heap.Operand) {
	sig := contract.Object.Signature()
	params := slices.Collect(sig.Params().Variables())
	if sig.Recv() != nil {
		params = slices.Insert(params, 0, sig.Recv())
	}
	for i, t := range c.argTypes {
		if v, ok := c.args[i].(memory.Scalar); ok && params[i].Name() != "" {
			operands = append(operands, heap.Operand{Text: params[i].Name(), Type: t, Leaves: []term{v.Term}})
		}
	}
	return operands
}

// assumeContract lowers what the callee does, as far as its contract and effects tell.
func (t *transfer) assumeContract(contract *annot.Func) memory.Value {
	name, fp, before := t.name(), t.entry.Footprint, t.At.State
	t.mayPanic(func() {
		halfway := *t
		halfway.owned = t.owned && !t.e.Shares()
		halfway.forget(t.LossOf(t.e.Effects, "a panic in "+name), "a panic in "+name)
	})
	if t.At == nil {
		return nil
	}
	// An entry with a footprint keeps the invariants if they hold. That is proved from its contract.
	var needed, others []boundary.InvariantInstance
	if fp != nil && !contract.Helper && t.IsEntry(t.fn.Code) && t.e.MayBreakAny() {
		needed = t.Instances(t.e.Effects, func(inv *effects.Invariant) bool { return t.Assumes(t.fn.Code, inv) })
		others = slices.DeleteFunc(slices.Clone(needed), func(inv boundary.InvariantInstance) bool {
			return !t.e.MayBreak(inv.Invariant) || !t.Covers(t.fn.Code, t.fn.Targs, t.e.Effects, inv.Invariant)
		})
	}
	held := t.InvariantsHold(needed)
	t.Emit(&heap.Instr{Op: heap.Cut, Reason: heap.WeakContract, Text: name})
	results := t.summarize(contract, t.resultTypes())
	t.arrive()
	if t.At != nil {
		t.Assume(logic.Implies(held, t.InvariantsHold(others)))
	}
	t.finish(before, results)
	return t.result(results)
}

// knows reports whether the proof of the callee has covered its writes to p. It has if it could tell that p is part of a node.
func (t *transfer) knows(p *memory.Place) bool {
	pkg := source.PackageOf(t.fn.Code)
	foreign := func(r *memory.Root) bool {
		return !t.IsOwn(t.fn.Code) && gotype.Origin(r.Typ).Pkg().Path() != pkg.Path() || len(t.fn.Targs) > 0 && r.Sort != t.entry.Footprint.Domain.Sort
	}
	if t.IsNodeRoot(p.Root) {
		return !foreign(p.Root)
	}
	return !slices.ContainsFunc(t.Slots, func(s *memory.Slot) bool { return s.Storage == p.Cell && foreign(s.Place.Root) })
}

// summarize forgets what a callee may change, and assumes its postcondition.
func (t *transfer) summarize(contract *annot.Func, resultTypes *types.Tuple) memory.Record {
	name, fp, unknown := t.name(), t.entry.Footprint, ""
	if t.Unroll > 0 {
		unknown = "the contract of " + name
	}
	loss := t.LossOf(t.e.Effects, unknown)
	if fp != nil {
		var outside heap.Loss
		loss, outside = t.Confine(loss, fp, t.knows)
		t.Forget(outside, "")
	}
	t.forget(loss, "")
	t.yieldInside()
	if t.At == nil {
		return nil
	}
	after := t.entry.Scope.In(t.At.State)
	after.Results = t.Invent("result", unknown, resultTypes).(memory.Record)
	assume := func() {
		for _, clause := range contract.Ensures {
			t.Assume(after.Claim(clause.Expr).Split())
		}
		if fp != nil {
			t.Assume(fp.Claim(t.Monitor, t.At.State).Term)
		}
	}
	if len(contract.Ensures) == 0 || t.Target.Contract == contract {
		assume() // a recursive call is as possible as the function is
	} else {
		t.Possibly(token.NoPos, "the postcondition of "+name+" cannot hold after this call", assume)
	}
	return after.Results
}
