package ssaenc

import (
	"fmt"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
)

// A goroutine that touches nodes only through callees with footprints is given those footprints. Since
// nobody else may touch them until it is waited for, it can be lowered as a call, made at once.
// Any other goroutine races: what it can write may change at any time.
type concurrency struct {
	releases map[Key]*variable
	groups   []*group
	// racy is what the goroutines started so far can write at any time, or nil.
	racy *Effects
	// task is the goroutine that is being lowered as a call, or nil.
	task *task
}

// A group is the goroutines that one sync.WaitGroup waits for, or those that none does.
type group struct {
	name string
	// count is how much has been added to the WaitGroup that no goroutine has been started for.
	count, running *variable
	// lent holds the nodes that its goroutines have been given, and watched those that they read.
	lent, watched map[*logic.Sort]*variable
}

const detached = "detached"

type task struct {
	lent, watched map[*logic.Sort]set
	writes        Effects
	// since is the number of variables that were there before it.
	since    int
	assigned []*variable
}

func (l *lowering) group(name string) *group {
	if i := slices.IndexFunc(l.groups, func(g *group) bool { return g.name == name }); i >= 0 {
		return l.groups[i]
	}
	g := &group{name: name, count: l.newVariable("the WaitGroup's counter", intType), running: l.newFlag("running"),
		lent: map[*logic.Sort]*variable{}, watched: map[*logic.Sort]*variable{}}
	g.count.initial = scalar{logic.N(0)}
	for _, r := range l.roots {
		for _, sets := range []map[*logic.Sort]*variable{g.lent, g.watched} {
			if l.known.lends && l.isNodeRoot(r) && sets[r.sort] == nil {
				sets[r.sort] = l.newVariable("lent", nil)
				sets[r.sort].initial, sets[r.sort].sorts = set(noMembers), []*logic.Sort{r.sort}
			}
		}
	}
	l.groups = append(l.groups, g)
	return g
}

// groupAt returns the group of the WaitGroup that v points to. Two that are not evidently the same are
// taken to differ, which at worst leaves a goroutine unjoined.
func (l *lowering) groupAt(v value) *group {
	p, _ := v.(pointer)
	if len(p) != 1 {
		return l.group(fmt.Sprint("unknown ", len(l.groups)))
	}
	var keys []logic.Key
	for _, arg := range p[0].args {
		keys = append(keys, arg.Key)
	}
	return l.group(fmt.Sprint(slices.Index(l.roots, p[0].root), p[0].path, keys))
}

// doneArgument returns the WaitGroup on which fn calls Done as the last thing it does, or nil.
func doneArgument(fn *ssa.Function) (wg ssa.Value) {
	var calls []ssa.CallInstruction
	var firstDefer ssa.Instruction
	instructions(fn, func(instr ssa.Instruction) {
		if call, ok := instr.(ssa.CallInstruction); ok && calleeName(call.Common()) == "sync.WaitGroup.Done" {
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

func waits(fn *ssa.Function) (found bool) {
	instructions(fn, func(instr ssa.Instruction) {
		call, ok := instr.(ssa.CallInstruction)
		found = found || ok && calleeName(call.Common()) == "sync.WaitGroup.Wait"
	})
	return found
}

// handsOver reports whether a goroutine writes nodes only by way of callees with footprints, of which it has one.
func (p *Package) handsOver(start *ssa.CallCommon) bool {
	hasFootprint := func(call *ssa.CallCommon) bool {
		fn := p.callee(call.Value)
		return fn != nil && !call.IsInvoke() && p.contractOf(fn) != nil && p.contractOf(fn).Footprint != nil
	}
	fn := p.callee(start.Value)
	if fn == nil || start.IsInvoke() || fn.Parent() == nil || hasFootprint(start) {
		return hasFootprint(start)
	}
	some, only := false, true
	instructions(fn, func(instr ssa.Instruction) {
		switch instr := instr.(type) {
		case *ssa.Store:
			only = only && p.localAt(base(instr.Addr)) != nil
		case *ssa.MapUpdate, *ssa.Go, *ssa.MakeClosure:
			only = false
		case ssa.CallInstruction:
			name := calleeName(instr.Common())
			some = some || hasFootprint(instr.Common())
			only = only && (hasFootprint(instr.Common()) || p.markOf(instr) != nil || name == "sync.WaitGroup.Done" || name == "ssa:deferstack" || name == "len" || name == "close")
		}
	})
	return some && only
}

func (p *Package) startTraits(start *ssa.CallCommon) Traits {
	switch e := p.callEffects(start); {
	case p.handsOver(start):
		return lends
	case len(e.Writes) == 0 && !e.has(callsUnknown|bypassesTypes|spawns|lends):
		return 0
	}
	return spawns
}

// start lowers a go statement. If g is not nil, that group waits for the goroutine.
func (c *call) start(g *group) {
	c.expose(append(record{c.callee}, c.args...))
	fn, _ := c.callee.(function)
	if fn.code != nil && g == nil {
		g = c.reportsTo(fn)
	}
	if !c.handsOver(c.CallCommon) {
		c.startRacing(fn, c.enlist(g))
		return
	}
	if !c.known.lends {
		c.learned.lends, c.learned.grew = true, true
		panic(restart{})
	}
	if c.task != nil {
		refuse("a goroutine that starts another")
	}
	joined := c.enlist(g)
	t := &task{lent: map[*logic.Sort]set{}, watched: map[*logic.Sort]set{}, since: c.variableCount}
	c.task = t
	stack := c.stack
	c.stack = []*frame{{lowering: c.lowering, fn: c.fn, pos: c.pos, scope: c.scope}} // no panic of its is recovered here
	c.invoke()
	if c.task, c.stack = nil, stack; c.at == nil {
		refuse("a goroutine that is given a footprint and never ends")
	}
	for _, v := range t.assigned {
		v.sharedWith = append(v.sharedWith, joined.groups...)
	}
	for i, g := range joined.groups {
		c.only(joined.conds[i], func() {
			for sort, nodes := range t.lent {
				c.at.set(g.lent[sort], c.at.get(g.lent[sort]).(set).union(nodes))
			}
			for sort, nodes := range t.watched {
				c.at.set(g.watched[sort], c.at.get(g.watched[sort]).(set).union(nodes))
			}
			c.race(g, &t.writes)
		})
	}
}

// reportsTo returns the group on which a goroutine calls Done when it ends, or nil.
func (c *call) reportsTo(fn function) *group {
	code := c.declared(fn.code)
	wg := doneArgument(code)
	if wg == nil {
		return nil
	}
	if param, ok := c.source(wg).(*ssa.Parameter); ok && param.Parent() == code && len(c.args) == len(code.Params) {
		return c.groupAt(c.args[slices.Index(code.Params, param)])
	}
	load, indirect := wg.(*ssa.UnOp)
	if indirect {
		wg = load.X
	}
	switch v := wg.(type) {
	case *ssa.FreeVar:
		if captured := fn.bindings[slices.Index(code.FreeVars, v)]; !indirect {
			return c.groupAt(captured)
		} else if p, ok := captured.(pointer); ok && p[0].local != nil {
			return c.groupAt(c.at.get(p[0].local))
		}
	case *ssa.Global:
		if !indirect {
			return c.groupAt(c.get(v))
		}
	}
	return nil
}

// A membership gives the groups that a goroutine may be in, each with its condition.
type membership struct {
	groups []*group
	conds  []term
}

// enlist counts a goroutine that reports to g. It is waited for only if it was added to g first.
func (c *call) enlist(g *group) membership {
	if g == nil {
		return membership{[]*group{c.group(detached)}, []term{logic.True}}
	}
	count := termOf(c.at.get(g.count))
	added := logic.Le(logic.N(1), count)
	c.add(g, logic.N(-1))
	return membership{[]*group{g, c.group(detached)}, []term{added, logic.Not(added)}}
}

// add changes a WaitGroup's counter. Below zero, Wait may return before the goroutines end.
func (l *lowering) add(g *group, delta term) {
	count, loose := logic.Add(termOf(l.at.get(g.count)), delta), l.group(detached)
	l.at.set(g.count, scalar{count})
	l.only(logic.Lt(count, logic.N(0)), func() {
		for sort, lent := range g.lent {
			l.at.set(loose.lent[sort], l.at.get(loose.lent[sort]).(set).union(l.at.get(lent).(set)))
			l.at.set(loose.watched[sort], l.at.get(loose.watched[sort]).(set).union(l.at.get(g.watched[sort]).(set)))
		}
		l.at.set(loose.running, scalar{logic.Or(termOf(l.at.get(loose.running)), termOf(l.at.get(g.running)))})
	})
}

func (c *call) startRacing(fn function, m membership) {
	e, name := c.callEffects(c.CallCommon), c.name()
	if fn.code != nil && c.knownEffects(fn.code) != nil {
		e = c.knownEffects(fn.code)
	}
	if c.footprint != nil && (len(e.Touches) > 0 || e.has(callsUnknown|bypassesTypes)) {
		refuse("a goroutine without a footprint in a function that has one")
	}
	if len(e.Touches) > 0 {
		c.checkAllJoined(name)
	}
	if e.has(obliges) && c.muted == 0 && c.target.Kind != Caller {
		c.startObliged(fn, e)
	}
	if len(e.Writes) == 0 && !e.has(callsUnknown|bypassesTypes|spawns|lends) {
		return
	}
	if (fn.code == nil || c.knownEffects(fn.code) == nil) && !e.has(callsUnknown) && slices.ContainsFunc(c.lowering.invariants, func(inv invariantInstance) bool { return inv.mayBreak(e) }) && !c.IsInvoke() {
		refuse("a goroutine that is not checked and may write what a type invariant reads")
	}
	c.checkOwnership("start a goroutine with")
	c.checkTypeInvariants(c.lowering.invariants, " where it starts a goroutine")
	c.handOver(c.args, c.types(), e, name, true)
	if e.has(spawns | lends) {
		c.race(c.group(detached), e) // nobody waits for the goroutines that it starts
	}
	for i, g := range m.groups {
		c.only(m.conds[i], func() { c.race(g, e) })
	}
}

// startObliged checks what a goroutine has to prove, from any state that it may start in.
func (c *call) startObliged(fn function, e *Effects) {
	if fn.code == nil || c.keepsInvariants(c.declared(fn.code)) && !c.hasContract(fn.code) && c.mayBreakInvariants(c.declared(fn.code)) {
		return // it is checked on its own
	}
	racy := c.racy
	c.aside(func() {
		c.race(c.group(detached), e)
		c.letOthersRun()
		c.invoke()
	})
	c.racy = racy
}

// race records that goroutines of g are running, and may do e at any time.
func (l *lowering) race(g *group, e *Effects) {
	if l.at == nil {
		return
	}
	l.at.set(g.running, scalar{logic.True})
	more := new(Effects)
	if l.racy != nil {
		more.add(l.racy)
	}
	if more.add(&Effects{Writes: e.Writes, Inits: e.Inits, Allocs: e.Allocs, Traits: e.Traits & (callsUnknown | bypassesTypes)}) {
		l.racy = more
	}
}

// letOthersRun forgets what the goroutines that are running may have written by now.
func (l *lowering) letOthersRun() {
	if l.racy == nil || l.at == nil {
		return
	}
	running := logic.False
	for _, g := range l.groups {
		running = logic.Or(running, termOf(l.at.get(g.running)))
	}
	loss := l.lossOf(l.racy, "what a goroutine writes")
	if l.footprint != nil {
		loss = l.withoutNodes(loss)
	}
	if loss.Empty() {
		return
	}
	l.only(running, func() {
		held, owned := l.invariantsHold(l.invariants), l.at.owned
		l.emit(&heap.Instr{Op: heap.Cut, Reason: heap.Interference, Text: "a goroutine is running"})
		if l.forget(loss, ""); !l.racy.has(bypassesTypes) {
			l.assume(logic.Implies(held, l.invariantsHold(l.invariants)))
		}
		if owned {
			l.assumeOwnership()
		}
	})
}

func (l *lowering) wait(g *group) {
	if l.letOthersRun(); l.at == nil {
		return
	}
	l.at.set(g.running, scalar{logic.False})
	for sort := range g.lent {
		l.at.set(g.lent[sort], set(noMembers))
		l.at.set(g.watched[sort], set(noMembers))
	}
}

func (l *lowering) readLocal(v *variable) value {
	value := l.at.get(v)
	for _, g := range v.sharedWith {
		if running := termOf(l.at.get(g.running)); running.Op != logic.OpFalse {
			value = l.unknown("what a goroutine assigns to "+v.name, v.typ).or(running, value)
		}
	}
	return value
}

func (l *lowering) assignLocal(v *variable, to value) {
	if t := l.task; t != nil && v.order <= t.since && v.typ != nil {
		t.assigned = append(t.assigned, v)
	}
	if v.exposed {
		l.expose(to)
	}
	if l.at != nil {
		l.at.set(v, to)
	}
}

// waitGroup lowers the methods of sync.WaitGroup.
func (c *call) waitGroup(method string) {
	c.mayPanic("a WaitGroup", func() {})
	switch g := c.groupAt(c.args[0]); method {
	case "Add":
		c.add(g, termOf(c.args[1]))
	case "Done":
		if c.task == nil && c.muted == 0 {
			c.add(g, logic.N(-1))
		}
	case "Wait":
		c.wait(g)
	case "Go":
		c.add(g, logic.N(1))
		started := &call{CallCommon: &ssa.CallCommon{Value: c.Args[1]}, frame: c.frame, callee: c.args[1]}
		started.start(g)
	}
}
