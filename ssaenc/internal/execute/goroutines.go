package execute

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/internal/logic"
	"github.com/reachvet/reachvet/ssaenc/internal/boundary"
	"github.com/reachvet/reachvet/ssaenc/internal/effects"
	"github.com/reachvet/reachvet/ssaenc/internal/memory"
	"github.com/reachvet/reachvet/ssaenc/internal/source"
)

// doneArgument returns the WaitGroup on which fn calls Done as the last thing it does, or nil.
func doneArgument(fn *ssa.Function) (wg ssa.Value) {
	var calls []ssa.CallInstruction
	var firstDefer ssa.Instruction
	source.Instructions(fn, func(instr ssa.Instruction) {
		if call, ok := instr.(ssa.CallInstruction); ok && source.CalleeName(call.Common()) == "sync.WaitGroup.Done" {
			calls = append(calls, call)
		}
		if _, ok := instr.(*ssa.Defer); ok && firstDefer == nil {
			firstDefer = instr
		}
	})
	if len(calls) != 1 {
		return nil
	}
	done := calls[0]
	rest := done.Block().Instrs[slices.Index(done.Block().Instrs, ssa.Instruction(done))+1:]
	_, returns := rest[len(rest)-1].(*ssa.Return)
	if _, called := done.(*ssa.Call); called && firstDefer == nil && returns && len(rest) <= 2 || firstDefer == done && done.Block() == fn.Blocks[0] {
		return done.Common().Args[0]
	}
	return nil
}

// start lowers a go statement. If g is not nil, that group waits for the goroutine.
func (c *call) start(g *boundary.Group) {
	c.Expose(append(memory.Record{c.callee}, c.args...))
	fn, _ := c.callee.(memory.Function)
	if fn.Code != nil && g == nil {
		g = c.reportsTo(fn)
	}
	if !c.HandsOver(c.CallCommon) {
		c.startRacing(fn, c.enlist(g))
		return
	}
	if !c.Known.Lends {
		c.Learned.Lends, c.Learned.Grew = true, true
		panic(memory.Restart{})
	}
	if c.Task != nil {
		source.Refuse("a goroutine that starts another")
	}
	joined := c.enlist(g)
	t := &boundary.Task{Lent: map[*logic.Sort]memory.Set{}, Watched: map[*logic.Sort]memory.Set{}, Since: c.VariableCount}
	c.Task = t
	stack := c.Stack
	c.Stack = []*frame{{Lowering: c.Lowering, fn: c.fn, Where: c.Where, Scope: c.Scope}} // no panic of its is recovered here
	c.invoke()
	if c.Task, c.Stack = nil, stack; c.At == nil {
		source.Refuse("a goroutine that is given a footprint and never ends")
	}
	for _, v := range t.Assigned {
		c.SharedWith[v] = append(c.SharedWith[v], joined.groups...)
	}
	for i, g := range joined.groups {
		c.Only(joined.conds[i], func() {
			for sort, nodes := range t.Lent {
				c.At.Set(g.Lent[sort], c.At.Get(g.Lent[sort]).(memory.Set).Union(nodes))
			}
			for sort, nodes := range t.Watched {
				c.At.Set(g.Watched[sort], c.At.Get(g.Watched[sort]).(memory.Set).Union(nodes))
			}
			c.Race(g, &t.Writes)
		})
	}
}

// reportsTo returns the group on which a goroutine calls Done when it ends, or nil.
func (c *call) reportsTo(fn memory.Function) *boundary.Group {
	code := c.Declared(fn.Code)
	wg := doneArgument(code)
	if wg == nil {
		return nil
	}
	if param, ok := c.Source(wg).(*ssa.Parameter); ok && param.Parent() == code && len(c.args) == len(code.Params) {
		return c.GroupAt(c.args[slices.Index(code.Params, param)])
	}
	load, indirect := wg.(*ssa.UnOp)
	if indirect {
		wg = load.X
	}
	switch v := wg.(type) {
	case *ssa.FreeVar:
		if captured := fn.Bindings[slices.Index(code.FreeVars, v)]; !indirect {
			return c.GroupAt(captured)
		} else if p, ok := captured.(memory.Pointer); ok && p[0].Local != nil {
			return c.GroupAt(c.At.Get(p[0].Local))
		}
	case *ssa.Global:
		if !indirect {
			return c.GroupAt(c.Get(v))
		}
	}
	return nil
}

// A membership gives the groups that a goroutine may be in, each with its condition.
type membership struct {
	groups []*boundary.Group
	conds  []term
}

// enlist counts a goroutine that reports to g. It is waited for only if it was added to g first.
func (c *call) enlist(g *boundary.Group) membership {
	if g == nil {
		return membership{[]*boundary.Group{c.Group(boundary.Detached)}, []term{logic.True}}
	}
	count := memory.TermOf(c.At.Get(g.Count))
	added := logic.Le(logic.N(1), count)
	c.AddTo(g, logic.N(-1))
	return membership{[]*boundary.Group{g, c.Group(boundary.Detached)}, []term{added, logic.Not(added)}}
}

func (c *call) startRacing(fn memory.Function, m membership) {
	e, name := c.CallEffects(c.CallCommon), c.name()
	if fn.Code != nil && c.KnownEffects(fn.Code) != nil {
		e = c.KnownEffects(fn.Code)
	}
	if c.Footprint != nil && (len(e.Touches) > 0 || e.Has(effects.CallsUnknown|effects.BypassesTypes)) {
		source.Refuse("a goroutine without a footprint in a function that has one")
	}
	if len(e.Touches) > 0 {
		c.CheckAllJoined(name)
	}
	if e.Has(effects.Obliges) && c.Muted == 0 && !c.Target.Lenient {
		c.startObliged(fn, e)
	}
	if len(e.Writes) == 0 && !e.Has(effects.CallsUnknown|effects.BypassesTypes|effects.Spawns|effects.Lends) {
		return
	}
	if (fn.Code == nil || c.KnownEffects(fn.Code) == nil) && !e.Has(effects.CallsUnknown) && slices.ContainsFunc(c.Lowering.Invariants, func(inv boundary.InvariantInstance) bool { return inv.MayBreak(e) }) && !c.IsInvoke() {
		source.Refuse("a goroutine that is not checked and may write what a type invariant reads")
	}
	c.CheckOwnership("start a goroutine with")
	c.CheckTypeInvariants(c.Lowering.Invariants, " where it starts a goroutine")
	c.HandOver(c.args, c.types(), e, name, true)
	if e.Has(effects.Spawns | effects.Lends) {
		c.Race(c.Group(boundary.Detached), e) // nobody waits for the goroutines that it starts
	}
	for i, g := range m.groups {
		c.Only(m.conds[i], func() { c.Race(g, e) })
	}
}

// startObliged checks what a goroutine has to prove, from any state that it may start in.
func (c *call) startObliged(fn memory.Function, e *effects.Effects) {
	if fn.Code == nil || c.KeepsInvariants(c.Declared(fn.Code)) && !c.HasContract(fn.Code) && c.MayBreakInvariants(c.Declared(fn.Code)) {
		return // it is checked on its own
	}
	racy := c.Racy
	c.Aside(func() {
		c.Race(c.Group(boundary.Detached), e)
		c.LetOthersRun()
		c.invoke()
	})
	c.Racy = racy
}

// waitGroup lowers the methods of sync.WaitGroup.
func (c *call) waitGroup(method string) {
	c.MayPanic("a WaitGroup", func() {})
	switch g := c.GroupAt(c.args[0]); method {
	case "Add":
		c.AddTo(g, memory.TermOf(c.args[1]))
	case "Done":
		if c.Task == nil && c.Muted == 0 {
			c.AddTo(g, logic.N(-1))
		}
	case "Wait":
		c.Wait(g)
	case "Go":
		c.AddTo(g, logic.N(1))
		started := &call{CallCommon: &ssa.CallCommon{Value: c.Args[1]}, frame: c.frame, callee: c.args[1]}
		started.start(g)
	}
}
