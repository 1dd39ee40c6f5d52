package ssaenc

import (
	"go/token"
	"go/types"
	"slices"

	"github.com/reachvet/reachvet/annot"
	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
	"github.com/reachvet/reachvet/internal/verdict"
)

// byContract lowers a call of a function that has a contract. In a real run the callee is entered all the same.
func (c *call) byContract(fn function) value {
	contract, e, name := c.contractOf(fn.code), c.instantiated(c.effectsOf(fn.code), fn.targs), c.name()
	canEnter := fn.code.Blocks != nil && contract.Trusted == "" && len(c.stack) < maxDepth
	if c.muted > 0 || contract.Invalid && c.target.Kind == Caller || len(c.ghosts) < len(contract.Ghosts) && c.target.Kind == Caller {
		if canEnter {
			return c.enterMuted(fn)
		}
		return c.byEffects(e, false)
	}
	switch {
	case contract.Invalid:
		refuse("the contract of %s, which has an error", name)
	case len(c.ghosts) < len(contract.Ghosts):
		refuse("a call of %s with no value for its ghost %s", name, contract.Ghosts[0].Name)
	case c.makesObjectsUnaware(e, fn.targs):
		refuse("a call of %s with a type argument that has an invariant", name)
	case c.footprint != nil && contract.Footprint == nil && (len(e.Touches) > 0 || e.has(callsUnknown|bypassesTypes)):
		refuse("a call of %s, which touches nodes and has no footprint, in a function that has one", name)
	}
	c.noteContract(contract, name)
	e, alone := c.withCallbacks(e)
	if !alone {
		refuse("a function literal that changes nodes, passed to %s", name)
	}
	c.letOthersRun()
	c.acquire(e.Locks...)
	s := c.newScope(fn.targs, c.args, c.prog.Whole).with(contract.Ghosts, c.ghosts)
	fp := s.enter(contract, c.region)
	writesEdges := fp != nil && c.mayWrite(e, fp.fields)
	kept := c.admit(contract, s, fp, e, writesEdges)
	if c.at == nil {
		return nil
	}

	var result value
	if canEnter && (c.unroll > 0 || c.target.Kind == Caller) {
		result = c.enterMuted(fn)
	} else {
		result = c.assumeContract(contract, s, fp, e, kept)
	}
	if writesEdges {
		c.takeBack(fp, name, c.isOwn())
	}
	if fp != nil && c.task != nil {
		c.task.claim(c.at, fp, e)
	}
	return result
}

func (c *call) enterMuted(fn function) value {
	c.muted++
	defer func() { c.muted-- }()
	return c.follow(fn)
}

func (c *call) noteContract(contract *annot.Func, name string) {
	if pkg := contract.Object.Pkg(); pkg != c.pkg {
		a := verdict.Assumption{Kind: verdict.ImportedContract, Package: pkg.Path(), Place: verdict.Place{Text: name}}
		if contract.Trusted != "" {
			a.Kind, a.Text = verdict.TrustedBody, name+": "+contract.Trusted
		}
		c.restsOn(a)
	}
}

// mayWrite reports whether code with these effects may change the graph along f.
func (l *lowering) mayWrite(e *Effects, f *fields) bool {
	loss := l.lossOf(e, "")
	return slices.ContainsFunc(f.slots, func(s *slot) bool { return loss.Cells[s.Field] == heap.Lost || loss.Cells[s.Storage] == heap.Lost })
}

// admit checks all that a callee may assume on entry, and returns the type invariants that it keeps.
func (c *call) admit(contract *annot.Func, s *scope, fp *footprint, e *Effects, writesEdges bool) (kept []invariantInstance) {
	name := c.name()
	if fp == nil && len(e.Touches) > 0 {
		c.checkAllJoined(name)
	}
	for _, clause := range contract.Requires {
		o := heap.Obligation{Claim: s.claim(clause.Expr), Precondition: true, Callee: c.operands(contract)}
		c.oblige(token.NoPos, o, func(conjunct string) string { return "call " + name + " without its precondition " + conjunct })
	}
	if fp != nil {
		c.lend(fp, name, writesEdges)
		if c.at != nil {
			c.oblige(token.NoPos, heap.Obligation{Claim: fp.claim(c.lowering, c.at.state), Precondition: true}, func(string) string {
				return "call " + name + " on a footprint that is no " + [...]string{annot.DAG: "dag", annot.ZOPG: "zopg"}[fp.class]
			})
		}
	}
	if fp == nil {
		c.checkPointers(e)
	}
	c.checkOwnership("call " + name + " with")
	c.handOver(c.args, c.types(), e, name, true)
	if fp == nil && !contract.Helper {
		kept = c.instances(e)
		c.checkTypeInvariants(kept, " where it calls "+name)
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
		if v, ok := c.args[i].(scalar); ok && params[i].Name() != "" {
			operands = append(operands, heap.Operand{Text: params[i].Name(), Type: t, Leaves: []term{v.term}})
		}
	}
	return operands
}

// assumeContract lowers what the callee does, as far as its contract and effects tell.
func (c *call) assumeContract(contract *annot.Func, s *scope, fp *footprint, e *Effects, kept []invariantInstance) value {
	name := c.name()
	c.mayPanic(name, func() { c.forget(c.lossOf(e, "a panic in "+name), "a panic in "+name) })
	if c.at == nil {
		return nil
	}
	// A function with a footprint keeps the invariants if they hold, as unknown code does.
	others := slices.DeleteFunc(slices.Clone(c.lowering.invariants), func(inv invariantInstance) bool {
		if !inv.mayBreak(e) {
			return !e.has(callsUnknown)
		}
		return fp == nil || contract.Helper || !contract.Object.Exported() || !e.Relies.meet(inv.key())
	})
	held, before := c.invariantsHold(others), c.at.state
	c.emit(&heap.Instr{Op: heap.Cut, Reason: heap.WeakContract, Text: name})
	results := c.summarize(contract, s, fp, e, c.targs.apply(tuple(parts(c.Signature().Results()))).(*types.Tuple), name)
	c.assumeUnseen(before, results)
	c.forgetCaptured()
	c.assumeTypeInvariants(kept)
	if !contract.Helper {
		c.assume(logic.Implies(held, c.invariantsHold(others)))
	}
	c.afterCall(e)
	return c.result(results)
}

// summarize forgets what a callee may change, and assumes its postcondition.
func (l *lowering) summarize(contract *annot.Func, s *scope, fp *footprint, e *Effects, resultTypes *types.Tuple, name string) record {
	unknown := ""
	if l.unroll > 0 {
		unknown = "the contract of " + name
	}
	loss := l.lossOf(e, unknown)
	if fp != nil {
		loss = l.confine(loss, fp.domain)
	}
	l.forget(loss, "")
	l.assumeOwnership()
	after := s.in(l.at.state)
	after.results = l.invent("result", unknown, resultTypes).(record)
	assume := func() {
		for _, clause := range contract.Ensures {
			l.assume(after.claim(clause.Expr).Split())
		}
		if fp != nil {
			l.assume(fp.claim(l, l.at.state).Term)
		}
	}
	if len(contract.Ensures) == 0 || l.target.fn != nil && l.target.Contract == contract {
		assume() // a recursive call is as possible as the function is
	} else {
		l.possibly(token.NoPos, "the postcondition of "+name+" cannot hold after this call", assume)
	}
	return after.results
}
