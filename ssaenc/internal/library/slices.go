package library

import (
	"go/types"

	"github.com/reachvet/reachvet/internal/logic"
	"github.com/reachvet/reachvet/ssaenc/internal/memory"
)

var onePosition = []*logic.Sort{logic.Int}

// slicesCall lowers the functions of package slices that take a slice s of t first.
func (c *Call) slicesCall(name string, t types.Type, s memory.Slice) (memory.Value, bool) {
	switch name {
	case "Contains", "Index", "ContainsFunc", "IndexFunc":
		return c.search(name, t, s)
	case "Clone":
		old, clone := c.Contents(t, s.Arr), c.MakeSlice(t, s.Off, s.Len, c.spare(s.Len))
		c.Fill(t, clone, old)
		return s.Or(memory.IsNil(s), clone), true
	case "Clip":
		s.Cap = s.Len
		return s, true
	case "Grow":
		more := memory.TermOf(c.Args[1])
		c.Only(logic.Lt(logic.N(1<<16), more), func() { c.MayPanic("making a large slice", func() {}) })
		if c.PanicUnless(logic.Le(logic.N(0), more)); c.At == nil {
			return nil, true
		}
		fits, old := logic.Le(logic.Add(s.Len, more), s.Cap), c.Contents(t, s.Arr)
		grown := c.MakeSlice(t, s.Off, s.Len, c.spare(logic.Add(s.Len, more)))
		c.Fill(t, memory.Slice{Arr: grown.Arr, Off: s.Off, Len: s.Cap, Cap: s.Cap}, old)
		return s.Or(fits, grown), true
	case "Reverse":
		old := c.Contents(t, s.Arr)
		c.rearrange(t, s, func(k term) term { return logic.Sub(logic.Add(s.Off, s.End()), logic.Add(k, logic.N(1))) }, old)
		return nil, true
	case "Sort", "SortFunc", "SortStableFunc":
		if name != "Sort" && !c.IsHarmless(1) {
			return nil, false
		}
		c.permute(t, s)
		return nil, true
	case "AppendSeq":
		seq := c.Args[1].(memory.Function).Sequence
		if seq == nil {
			return nil, false
		}
		n, values := c.enumerate(seq, s.End())
		if from, ok := seq.Over.(memory.Slice); ok {
			values = c.reread(s, from, values)
		}
		return c.appendEach(t, s, n, values), true
	case "Insert":
		return c.replace(t, s, memory.TermOf(c.Args[1]), memory.TermOf(c.Args[1]), c.Args[2].(memory.Slice)), true
	case "Replace":
		return c.replace(t, s, memory.TermOf(c.Args[1]), memory.TermOf(c.Args[2]), c.Args[3].(memory.Slice)), true
	case "Delete":
		return c.replace(t, s, memory.TermOf(c.Args[1]), memory.TermOf(c.Args[2]), c.Zero(types.NewSlice(t)).(memory.Slice)), true
	case "DeleteFunc":
		doomed := c.testElements(t, s, true)
		if doomed == nil {
			return nil, false
		}
		return c.filter(t, s, doomed), true
	case "Compact":
		if c.MayNotCompare(t) {
			c.MayPanic("a comparison", func() {})
		}
		old := c.Contents(t, s.Arr)
		return c.filter(t, s, func(k ...term) term {
			return logic.And(logic.Lt(s.Off, k[0]), c.Equal(old(k[0]), old(logic.Sub(k[0], logic.N(1))), t, true))
		}), true
	}
	return nil, false
}

// spare returns the capacity of a new array that must have room for n elements.
func (c *Call) spare(n term) term {
	if c.Unroll > 0 {
		return n
	}
	return c.Size("cap", memory.NewCapacity, n)
}

// appendEach appends n values one at a time. If they do not fit, the first of them still land in the old array.
func (c *Call) appendEach(t types.Type, s memory.Slice, n term, values memory.Array) memory.Slice {
	total := logic.Add(s.Len, n)
	grown := c.Resize(t, s, total, s.End(), values)
	c.WriteElements(t, s.Arr, func(k term) (term, memory.Value) {
		return logic.And(logic.Lt(s.Cap, total), logic.Within(s.End(), k, logic.Add(s.Off, s.Cap))), values(k)
	})
	return grown
}

// reread returns the values that are appended to s, one at a time, from a slice that had the given ones at first.
// Where that slice runs on into the spare capacity of s, it yields what has been appended there.
func (c *Call) reread(s, from memory.Slice, values memory.Array) memory.Array {
	lag := logic.Sub(s.End(), from.Off)
	repeats := func(k term) term {
		return logic.And(logic.Eq(s.Arr, from.Arr), logic.Lt(logic.N(0), lag), logic.Lt(k, logic.Add(s.End(), from.Len)),
			logic.Within(s.End(), logic.Sub(k, lag), logic.Add(s.Off, s.Cap)))
	}
	if repeats(logic.NewVar(logic.Int)).Op == logic.OpFalse {
		return values
	}
	// first gives the position at which the value was appended for the first time.
	first := c.Prog.Sig.Func("first", onePosition, logic.Int)
	c.Inventions++
	c.Assume(logic.ForAll(logic.Int, func(k term) term {
		earlier := logic.Sub(k, lag)
		return logic.Implies(repeats(k), logic.And(logic.Within(s.End(), first.At(k), k),
			logic.Eq(first.At(k), logic.Ite(repeats(earlier), first.At(earlier), earlier))))
	}))
	return func(k term) memory.Value { return values(first.At(k)).Or(repeats(k), values(k)) }
}

// testElements returns function argument 1 as a formula of the position of an element.
// changes says that the elements change while it is being called.
func (c *Call) testElements(t types.Type, s memory.Slice, changes bool) memory.Set {
	var changed *memory.Root
	if changes {
		changed = c.ElementAt(t, s.Arr, s.Off).Root
	}
	old := c.Contents(t, s.Arr)
	return c.test(1, onePosition, []types.Type{t}, func(k []term) []memory.Value { return []memory.Value{old(k[0])} }, func(k ...term) term { return s.Covers(k[0]) }, changed)
}

func (c *Call) search(name string, t types.Type, s memory.Slice) (memory.Value, bool) {
	old := c.Contents(t, s.Arr)
	matches := func(k ...term) term { return c.Equal(old(k[0]), c.Args[1], t, true) }
	if name == "ContainsFunc" || name == "IndexFunc" {
		if matches = c.testElements(t, s, false); matches == nil {
			return nil, false
		}
	} else if c.MayNotCompare(t) {
		c.MayPanic("a comparison", func() {})
	}
	c.Binders++
	defer func() { c.Binders-- }()
	noneBefore := func(end term) term {
		return logic.ForAll(logic.Int, func(k term) term { return logic.Not(logic.And(logic.Within(s.Off, k, end), matches(k))) })
	}
	if name == "Contains" || name == "ContainsFunc" {
		return memory.Scalar{Term: logic.Not(noneBefore(s.End()))}, true
	}
	// The index of the first match is the length if there is none.
	i := c.Size("index", "", logic.N(0))
	at := logic.Add(s.Off, i)
	c.Assume(logic.And(logic.Le(i, s.Len), noneBefore(at), logic.Or(logic.Eq(i, s.Len), matches(at))))
	return memory.Scalar{Term: logic.Ite(logic.Eq(i, s.Len), logic.N(-1), i)}, true
}

// replace returns s with the elements of with in place of those from i up to j. What that frees is zeroed.
func (c *Call) replace(t types.Type, s memory.Slice, i, j term, with memory.Slice) memory.Value {
	if c.PanicUnless(logic.And(logic.Le(logic.N(0), i), logic.Le(i, j), logic.Le(j, s.Len))); c.At == nil {
		return nil
	}
	from, growth := logic.Add(s.Off, i), logic.Sub(with.Len, logic.Sub(j, i))
	old, inserted := c.Contents(t, s.Arr), c.Shifted(t, with, from)
	moved := func(k term) memory.Value {
		return inserted(k).Or(logic.Lt(k, logic.Add(from, with.Len)), old(logic.Sub(k, growth)))
	}
	if with.Arr.IsNil() {
		moved = func(k term) memory.Value { return old(logic.Sub(k, growth)) }
	}
	result := s
	result.Len = logic.Add(s.Len, growth)
	if !with.Arr.IsNil() {
		result = c.Resize(t, s, result.Len, from, moved)
	}
	if !i.Is(j) {
		c.WriteElements(t, s.Arr, func(k term) (term, memory.Value) {
			return logic.And(logic.Le(result.Len, s.Cap), logic.Within(from, k, s.End())), moved(k).Or(result.Covers(k), c.Zero(t))
		})
	}
	return result
}

// rearrange gives each element of s what old has at the position that from gives.
func (c *Call) rearrange(t types.Type, s memory.Slice, from func(term) term, old memory.Array) {
	taken, target := c.Prog.Sig.Func("from", onePosition, logic.Int), c.Prog.Sig.Func("to", onePosition, logic.Int)
	c.Inventions++
	c.assumeInverse(s, s, taken, target, memory.NoMembers)
	if from == nil {
		taken.Unknown = "the order after sorting"
	} else {
		c.Assume(logic.ForAll(logic.Int, func(k term) term { return logic.Implies(s.Covers(k), logic.Eq(taken.At(k), from(k))) }))
	}
	c.WriteElements(t, s.Arr, func(k term) (term, memory.Value) {
		return logic.And(logic.Le(logic.N(2), s.Len), s.Covers(k)), old(taken.At(k))
	})
}

// permute puts the elements of s in an unknown order.
func (c *Call) permute(t types.Type, s memory.Slice) {
	c.rearrange(t, s, nil, c.Contents(t, s.Arr))
}

// assumeInverse says that source and target pair the positions of after with those of before that are not dropped.
func (c *Call) assumeInverse(before, after memory.Slice, taken, target *logic.Sym, dropped memory.Set) {
	c.Binders++
	defer func() { c.Binders-- }()
	c.Assume(logic.ForAll(logic.Int, func(k term) term {
		from := taken.At(k)
		return logic.Implies(after.Covers(k), logic.And(before.Covers(from), logic.Not(dropped(from)), logic.Eq(target.At(from), k)))
	}))
	c.Assume(logic.ForAll(logic.Int, func(k term) term {
		to := target.At(k)
		return logic.Implies(logic.And(before.Covers(k), logic.Not(dropped(k))), logic.And(after.Covers(to), logic.Eq(taken.At(to), k)))
	}))
}

// filter drops some elements of s, moves the others up in order, and zeroes the rest.
func (c *Call) filter(t types.Type, s memory.Slice, dropped memory.Set) memory.Slice {
	old, kept := c.Contents(t, s.Arr), s
	kept.Len = c.Size("len", "", logic.N(0))
	taken, target := c.Prog.Sig.Func("from", onePosition, logic.Int), c.Prog.Sig.Func("to", onePosition, logic.Int)
	c.Assume(logic.Le(kept.Len, s.Len))
	c.assumeInverse(s, kept, taken, target, dropped)
	if c.Unroll > 0 {
		c.Assume(logic.ForAll2(logic.Int, func(j, k term) term {
			return logic.Implies(logic.And(kept.Covers(j), kept.Covers(k), logic.Lt(j, k)), logic.Lt(taken.At(j), taken.At(k)))
		}))
	}
	c.Fill(t, s, func(k term) memory.Value { return old(taken.At(k)).Or(kept.Covers(k), c.Zero(t)) })
	return kept
}
