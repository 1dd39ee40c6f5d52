package ssaenc

import (
	"go/types"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
)

// library lowers a call of a function of the standard library that has a model.
func (c *call) library(name string) (result value, modelled bool) {
	if op := lockKind(name); op != notLock {
		return c.lock(op), true
	}
	if method, ok := strings.CutPrefix(name, "sync.WaitGroup."); ok && len(c.Args) > 0 {
		c.waitGroup(method)
		return nil, true
	}
	switch name {
	case "errors.New", "fmt.Errorf":
		if c.foreign(c.callee.(function).code); c.at == nil {
			return nil, true
		}
		box := c.prog.Sig.Const("error", c.opaqueSort(anyType))
		c.inventions++
		for i := range c.errors {
			c.assume(logic.Ne(box, logic.Elem(box.Sort, i+1)))
		}
		return c.newError(box), true
	case "os.Exit", "log.Fatal", "log.Fatalf", "log.Fatalln":
		c.at = nil
		return nil, true
	case "sort.Sort", "sort.Stable":
		return nil, c.sortByMethods()
	case "sort.Slice", "sort.SliceStable":
		boxed := c.args[0].(iface)
		s, ok := boxed.dynamic.(slice)
		if modelled = ok && c.isHarmless(1); modelled {
			c.permute(elem(boxed.typ), s)
		}
		return nil, modelled
	}
	pkg, fn, _ := strings.Cut(name, ".")
	switch {
	case len(c.args) == 0 || c.argTypes != nil:
	case pkg == "slices" && is[*types.Slice](c.typeOf(c.Args[0])):
		return c.slicesCall(fn, elem(c.typeOf(c.Args[0])), c.args[0].(slice))
	case pkg == "slices":
		return c.collect(fn)
	case pkg == "maps" && is[*types.Map](c.typeOf(c.Args[0])):
		return c.mapsCall(fn, c.mapType(c.Args[0]), termOf(c.args[0]))
	}
	return nil, false
}

// isHarmless reports whether argument i is a function whose calls matter only by their results.
func (c *call) isHarmless(i int) bool {
	e := c.callEffects(&ssa.CallCommon{Value: c.Args[i]})
	if fn := c.args[i].(function); fn.code != nil && c.knownEffects(fn.code) != nil {
		e = c.knownEffects(fn.code)
	}
	return c.tellsOnlyByResult(e)
}

func (c *call) tellsOnlyByResult(e *Effects) bool {
	return e.harmless() && !c.catching() && c.lossOf(e, "").Empty() && (len(e.Touches) == 0 || c.footprint == nil && !c.known.lends)
}

// follows reports whether a loop that calls argument i would tell more than an unknown test does.
func (c *call) follows(i int) bool {
	fn := c.args[i].(function)
	return fn.code != nil && c.knownEffects(fn.code) != nil && c.callsContracts(c.declared(fn.code))
}

func (p *Package) callsContracts(fn *ssa.Function) bool {
	found := p.hasContract(fn)
	p.callees(fn, func(callee *ssa.Function) { found = found || p.hasContract(callee) })
	return found
}

// A predicate is a function argument as a formula, with what calling it assumes and asks.
type predicate struct {
	holds term
	steps []*heap.Instr
}

// predicate lowers a call of function argument i on values with variables in them. It reports false
// unless the result is a formula of these alone: there is no loop, no write and nothing unknown.
func (c *call) predicate(i int, args []value, ts []types.Type) (p predicate, ok bool) {
	fn := c.args[i].(function)
	if fn.code == nil || c.hasContract(fn.code) || c.catching() || c.racy != nil || !c.effectsOf(fn.code).harmless() {
		return p, false
	}
	start, inventions := c.checkpoint(), c.inventions
	inner := &call{CallCommon: &ssa.CallCommon{Value: c.Args[i]}, frame: c.frame, callee: fn, args: args, argTypes: ts}
	hasLoop := false
	c.binders++
	problem := c.try(func() {
		if result := inner.invoke(); result != nil {
			p.holds = termOf(result)
		}
	})
	c.binders--
	for _, in := range c.prog.Instrs[start.instrs:] {
		if hasLoop = hasLoop || in.Op == heap.Cut || in.Op == heap.Step; in.Op == heap.Assume || in.Op == heap.Assert {
			p.steps = append(p.steps, in)
		}
	}
	c.rewind(start)
	return p, problem == nil && p.holds != nil && !hasLoop && c.inventions == inventions
}

// test returns function argument i as a formula of vars, for the values that values gives. It returns
// nil if calling the function matters for more than its result. The function is called wherever among holds.
func (c *call) test(i int, sorts []*logic.Sort, ts []types.Type, values func(vars []term) []value, among set, all bool) set {
	vars := logic.NewVars(sorts)
	p, ok := c.predicate(i, values(vars), ts)
	if !ok {
		if !c.isHarmless(i) || c.follows(i) {
			return nil
		}
		sym := c.prog.Sig.Func("test", sorts, logic.Bool)
		sym.Unknown = "the function that is passed to " + c.name()
		c.inventions++
		return sym.At
	}
	for _, in := range p.steps {
		cond := logic.Bind(vars, logic.Implies(logic.And(among(vars...), in.Guard), in.Cond))
		if in.Op == heap.Assert {
			c.check(heap.Plain(cond), "%s", in.Obligation.Harm)
		} else if all || c.unroll > 0 {
			c.assume(cond)
		}
	}
	return func(at ...term) term { return logic.Subst(p.holds, vars, at) }
}

// A sequence is an iterator of package slices or maps, over what a container has when it is run.
type sequence struct {
	over value
	typ  types.Type
	keys bool
}

func (c *call) sequence(keys bool) *sequence { return &sequence{c.args[0], c.typeOf(c.Args[0]), keys} }

// enumerate returns how many values a sequence has, and gives them from the position from on.
func (l *lowering) enumerate(seq *sequence, from term) (term, array) {
	if s, ok := seq.over.(slice); ok {
		return s.len, l.shifted(elem(seq.typ), s, from)
	}
	l.letOthersRun()
	t, ref, state := under(seq.typ).(*types.Map), termOf(seq.over), l.at.state
	l.checkStorageRead(ref)
	n, sorts := l.size("count", "", logic.N(0)), l.entriesOf(t).cell.Args[1:]
	covers := slice{off: from, len: n}.covers
	keyAt, position := l.arbitrary(state, "key", "", t.Key(), []*logic.Sort{logic.Int}), l.prog.Sig.Func("position", sorts, logic.Int)
	l.assume(logic.ForAll(logic.Int, func(k term) term {
		key := l.flatten(keyAt(k), t.Key())
		has, _ := l.entryAt(state, t, ref, key)
		return logic.Implies(covers(k), logic.And(has, logic.Eq(position.At(key...), k)))
	}))
	key := logic.NewVars(sorts)
	has, _ := l.entryAt(state, t, ref, key)
	l.assume(logic.Bind(key, logic.Implies(has, logic.And(covers(position.At(key...)), logic.AllEq(l.flatten(keyAt(position.At(key...)), t.Key()), key)))))
	return n, func(k term) value {
		if seq.keys {
			return keyAt(k)
		}
		_, v := l.entryAt(state, t, ref, l.flatten(keyAt(k), t.Key()))
		return v
	}
}

// collect lowers the functions of package slices that take a sequence first.
func (c *call) collect(name string) (value, bool) {
	fn, ok := c.args[0].(function)
	if !ok || fn.sequence == nil || name != "Collect" && name != "Sorted" && (name != "SortedFunc" && name != "SortedStableFunc" || !c.isHarmless(1)) {
		return nil, false
	}
	t := elem(c.resultType())
	n, values := c.enumerate(fn.sequence, logic.N(0))
	s := c.resize(t, c.zero(c.resultType()).(slice), n, logic.N(0), values)
	if name != "Collect" {
		c.permute(t, s)
	}
	return s, true
}

func (c *call) mapsCall(name string, t *types.Map, ref term) (value, bool) {
	cell := c.entriesOf(t).cell
	entries := func(from term) func([]term) (term, []term) {
		c.letOthersRun()
		c.checkStorageRead(from)
		state := c.at.state
		return func(key []term) (term, []term) {
			has, _ := c.entryAt(state, t, from, key)
			return has, state.Read(cell, append([]term{from}, key...)...)
		}
	}
	switch name {
	case "Keys", "Values":
		return c.iterator("Map"+name, c.sequence(name == "Keys")), true
	case "All":
		return c.iterator("MapAll", nil), true
	case "Clone":
		from, clone := entries(ref), c.allocate(c.entries(t), "map", nil)
		c.changeEntries(t, clone, nil, from)
		return scalar{logic.Ite(logic.IsZero(ref), ref, clone)}, true
	case "Copy":
		from, key := entries(termOf(c.args[1])), logic.NewVars(cell.Args[1:])
		has, _ := from(key)
		if c.panicUnless(logic.Or(logic.NotNil(ref), logic.Bind(key, logic.Not(has)))); c.at != nil {
			c.changeEntries(t, ref, nil, from)
		}
		return nil, true
	case "DeleteFunc":
		from := entries(ref)
		has := func(key ...term) term { has, _ := from(key); return has }
		doomed := c.test(1, cell.Args[1:], []types.Type{t.Key(), t.Elem()}, func(key []term) []value {
			_, leaves := from(key)
			return []value{c.assemble(t.Key(), key), c.assemble(t.Elem(), leaves[1:])}
		}, has, true)
		if doomed != nil {
			c.removeAll(t, ref, func(key []term) term { return doomed(key...) })
		}
		return nil, doomed != nil
	}
	return nil, false
}
