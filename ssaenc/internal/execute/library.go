package execute

import (
	"go/types"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
	"github.com/reachvet/reachvet/ssaenc/internal/effects"
	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
	"github.com/reachvet/reachvet/ssaenc/internal/memory"
)

// library lowers a call of a function of the standard library that has a model.
func (c *call) library(name string) (result memory.Value, modelled bool) {
	if op := effects.LockKind(name); op != effects.NotLock {
		return c.lock(op), true
	}
	if method, ok := strings.CutPrefix(name, "sync.WaitGroup."); ok && len(c.Args) > 0 {
		c.waitGroup(method)
		return nil, true
	}
	switch name {
	case "errors.New", "fmt.Errorf":
		if c.foreign(c.callee.(memory.Function).Code); c.At == nil {
			return nil, true
		}
		box := c.Prog.Sig.Const("error", c.OpaqueSort(memory.AnyType))
		c.Inventions++
		for i := range c.Errors {
			c.Assume(logic.Ne(box, logic.Elem(box.Sort, i+1)))
		}
		return c.NewError(box), true
	case "os.Exit", "log.Fatal", "log.Fatalf", "log.Fatalln":
		c.At = nil
		return nil, true
	case "sort.Sort", "sort.Stable":
		return nil, c.sortByMethods()
	case "sort.Slice", "sort.SliceStable":
		boxed := c.args[0].(memory.Iface)
		s, ok := boxed.Dynamic.(memory.Slice)
		if modelled = ok && c.isHarmless(1); modelled {
			c.permute(gotype.Elem(boxed.Typ), s)
		}
		return nil, modelled
	}
	pkg, fn, _ := strings.Cut(name, ".")
	switch {
	case len(c.args) == 0 || c.argTypes != nil:
	case pkg == "slices" && gotype.Is[*types.Slice](c.TypeOf(c.Args[0])):
		return c.slicesCall(fn, gotype.Elem(c.TypeOf(c.Args[0])), c.args[0].(memory.Slice))
	case pkg == "slices":
		return c.collect(fn)
	case pkg == "maps" && gotype.Is[*types.Map](c.TypeOf(c.Args[0])):
		return c.mapsCall(fn, c.mapType(c.Args[0]), memory.TermOf(c.args[0]))
	}
	return nil, false
}

// isHarmless reports whether argument i is a function whose calls matter only by their results.
func (c *call) isHarmless(i int) bool {
	e := c.CallEffects(&ssa.CallCommon{Value: c.Args[i]})
	if fn := c.args[i].(memory.Function); fn.Code != nil && c.KnownEffects(fn.Code) != nil {
		e = c.KnownEffects(fn.Code)
	}
	return c.tellsOnlyByResult(e)
}

func (c *call) tellsOnlyByResult(e *effects.Effects) bool {
	return e.Harmless() && !c.catching() && c.LossOf(e, "").Empty() && (len(e.Touches) == 0 || c.Footprint == nil && !c.Known.Lends)
}

// follows reports whether a loop that calls argument i would tell more than an unknown test does.
func (c *call) follows(i int) bool {
	fn := c.args[i].(memory.Function)
	return fn.Code != nil && c.KnownEffects(fn.Code) != nil && c.CallsContracts(c.Declared(fn.Code))
}

// A predicate is a function argument as a formula, with what calling it assumes and asks.
type predicate struct {
	holds term
	steps []*heap.Instr
}

// predicate lowers a call of function argument i on values with variables in them. It reports false
// unless the result is a formula of these alone: there is no loop, no write and nothing unknown.
func (c *call) predicate(i int, args []memory.Value, ts []types.Type) (p predicate, ok bool) {
	fn := c.args[i].(memory.Function)
	if fn.Code == nil || c.HasContract(fn.Code) || c.catching() || c.Racy != nil || !c.EffectsOf(fn.Code).Harmless() {
		return p, false
	}
	start, inventions := c.checkpoint(), c.Inventions
	inner := &call{CallCommon: &ssa.CallCommon{Value: c.Args[i]}, frame: c.frame, callee: fn, args: args, argTypes: ts}
	hasLoop := false
	c.Binders++
	problem := c.try(func() {
		if result := inner.invoke(); result != nil {
			p.holds = memory.TermOf(result)
		}
	})
	c.Binders--
	for _, in := range c.Prog.Instrs[start.instrs:] {
		if hasLoop = hasLoop || in.Op == heap.Cut || in.Op == heap.Step; in.Op == heap.Assume || in.Op == heap.Assert {
			p.steps = append(p.steps, in)
		}
	}
	c.rewind(start)
	return p, problem == nil && p.holds != nil && !hasLoop && c.Inventions == inventions
}

// test returns function argument i as a formula of vars, for the values that values gives. It returns
// nil if calling the function matters for more than its result. The function is called wherever among holds.
func (c *call) test(i int, sorts []*logic.Sort, ts []types.Type, values func(vars []term) []memory.Value, among memory.Set, all bool) memory.Set {
	vars := logic.NewVars(sorts)
	p, ok := c.predicate(i, values(vars), ts)
	if !ok {
		if !c.isHarmless(i) || c.follows(i) {
			return nil
		}
		sym := c.Prog.Sig.Func("test", sorts, logic.Bool)
		sym.Unknown = "the function that is passed to " + c.name()
		c.Inventions++
		return sym.At
	}
	for _, in := range p.steps {
		cond := logic.Bind(vars, logic.Implies(logic.And(among(vars...), in.Guard), in.Cond))
		if in.Op == heap.Assert {
			c.Check(heap.Plain(cond), "%s", in.Obligation.Harm)
		} else if all || c.Unroll > 0 {
			c.Assume(cond)
		}
	}
	return func(at ...term) term { return logic.Subst(p.holds, vars, at) }
}

func (c *call) sequence(keys bool) *memory.Sequence {
	return &memory.Sequence{Over: c.args[0], Typ: c.TypeOf(c.Args[0]), Keys: keys}
}

// enumerate returns how many values a sequence has, and gives them from the position from on.
func (l *Lowering) enumerate(seq *memory.Sequence, from term) (term, memory.Array) {
	if s, ok := seq.Over.(memory.Slice); ok {
		return s.Len, l.Shifted(gotype.Elem(seq.Typ), s, from)
	}
	l.LetOthersRun()
	t, ref, state := gotype.Under(seq.Typ).(*types.Map), memory.TermOf(seq.Over), l.At.State
	l.CheckStorageRead(ref)
	n, sorts := l.Size("count", "", logic.N(0)), l.EntriesOf(t).Cell.Args[1:]
	covers := memory.Slice{Off: from, Len: n}.Covers
	keyAt, position := l.Arbitrary(state, "key", "", t.Key(), []*logic.Sort{logic.Int}), l.Prog.Sig.Func("position", sorts, logic.Int)
	l.Assume(logic.ForAll(logic.Int, func(k term) term {
		key := l.Flatten(keyAt(k), t.Key())
		has, _ := l.EntryAt(state, t, ref, key)
		return logic.Implies(covers(k), logic.And(has, logic.Eq(position.At(key...), k)))
	}))
	key := logic.NewVars(sorts)
	has, _ := l.EntryAt(state, t, ref, key)
	l.Assume(logic.Bind(key, logic.Implies(has, logic.And(covers(position.At(key...)), logic.AllEq(l.Flatten(keyAt(position.At(key...)), t.Key()), key)))))
	return n, func(k term) memory.Value {
		if seq.Keys {
			return keyAt(k)
		}
		_, v := l.EntryAt(state, t, ref, l.Flatten(keyAt(k), t.Key()))
		return v
	}
}

// collect lowers the functions of package slices that take a sequence first.
func (c *call) collect(name string) (memory.Value, bool) {
	fn, ok := c.args[0].(memory.Function)
	if !ok || fn.Sequence == nil || name != "Collect" && name != "Sorted" && (name != "SortedFunc" && name != "SortedStableFunc" || !c.isHarmless(1)) {
		return nil, false
	}
	t := gotype.Elem(c.resultType())
	n, values := c.enumerate(fn.Sequence, logic.N(0))
	s := c.Resize(t, c.Zero(c.resultType()).(memory.Slice), n, logic.N(0), values)
	if name != "Collect" {
		c.permute(t, s)
	}
	return s, true
}

func (c *call) mapsCall(name string, t *types.Map, ref term) (memory.Value, bool) {
	cell := c.EntriesOf(t).Cell
	entries := func(from term) func([]term) (term, []term) {
		c.LetOthersRun()
		c.CheckStorageRead(from)
		state := c.At.State
		return func(key []term) (term, []term) {
			has, _ := c.EntryAt(state, t, from, key)
			return has, state.Read(cell, append([]term{from}, key...)...)
		}
	}
	switch name {
	case "Keys", "Values":
		return c.iterator("Map"+name, c.sequence(name == "Keys")), true
	case "All":
		return c.iterator("MapAll", nil), true
	case "Clone":
		from, clone := entries(ref), c.Allocate(c.Entries(t), "map", nil)
		c.ChangeEntries(t, clone, nil, from)
		return memory.Scalar{Term: logic.Ite(logic.IsZero(ref), ref, clone)}, true
	case "Copy":
		from, key := entries(memory.TermOf(c.args[1])), logic.NewVars(cell.Args[1:])
		has, _ := from(key)
		if c.PanicUnless(logic.Or(logic.NotNil(ref), logic.Bind(key, logic.Not(has)))); c.At != nil {
			c.ChangeEntries(t, ref, nil, from)
		}
		return nil, true
	case "DeleteFunc":
		from := entries(ref)
		has := func(key ...term) term { has, _ := from(key); return has }
		doomed := c.test(1, cell.Args[1:], []types.Type{t.Key(), t.Elem()}, func(key []term) []memory.Value {
			_, leaves := from(key)
			return []memory.Value{c.Assemble(t.Key(), key), c.Assemble(t.Elem(), leaves[1:])}
		}, has, true)
		if doomed != nil {
			c.RemoveAll(t, ref, func(key []term) term { return doomed(key...) })
		}
		return nil, doomed != nil
	}
	return nil, false
}

func (c *call) lock(op effects.LockOp) memory.Value {
	key := c.LockKey(c.CallCommon)
	if op != effects.Locking {
		if len(c.Lowering.Invariants) > 0 {
			c.CheckOwnership("release a lock with")
			c.CheckTypeInvariants(c.Lowering.Invariants, " where it releases a lock")
		}
		c.Released(key)
	}
	if op != effects.Unlocking {
		c.Acquire(key)
	}
	if c.Signature().Results().Len() > 0 {
		return c.Unknown("whether a lock is free", c.resultType())
	}
	return nil
}
