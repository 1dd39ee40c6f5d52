package ssaenc

import (
	"go/types"

	"github.com/reachvet/reachvet/internal/logic"
)

var onePosition = []*logic.Sort{logic.Int}

// slicesCall lowers the functions of package slices that take a slice s of t first.
func (c *call) slicesCall(name string, t types.Type, s slice) (value, bool) {
	switch name {
	case "Values":
		return c.iterator(name, c.sequence(false)), true
	case "All", "Backward":
		return c.iterator(name, nil), true
	case "Contains", "Index", "ContainsFunc", "IndexFunc":
		return c.search(name, t, s)
	case "Clone":
		old, clone := c.contents(t, s.arr), c.makeSlice(t, s.off, s.len, c.spare(s.len))
		c.fill(t, clone, old)
		return s.or(isNil(s), clone), true
	case "Clip":
		s.cap = s.len
		return s, true
	case "Grow":
		more := termOf(c.args[1])
		if c.panicUnless(logic.Le(logic.N(0), more)); c.at == nil {
			return nil, true
		}
		fits, old := logic.Le(logic.Add(s.len, more), s.cap), c.contents(t, s.arr)
		grown := c.makeSlice(t, s.off, s.len, c.spare(logic.Add(s.len, more)))
		c.fill(t, slice{grown.arr, s.off, s.cap, s.cap}, old)
		return s.or(fits, grown), true
	case "Reverse":
		old := c.contents(t, s.arr)
		c.rearrange(t, s, func(k term) term { return logic.Sub(logic.Add(s.off, s.end()), logic.Add(k, logic.N(1))) }, old)
		return nil, true
	case "Sort", "SortFunc", "SortStableFunc":
		if name != "Sort" && !c.isHarmless(1) {
			return nil, false
		}
		c.permute(t, s)
		return nil, true
	case "AppendSeq":
		seq := c.args[1].(function).sequence
		if seq == nil {
			return nil, false
		}
		n, values := c.enumerate(seq, s.end())
		return c.appendEach(t, s, n, values), true
	case "Insert":
		return c.replace(t, s, termOf(c.args[1]), termOf(c.args[1]), c.args[2].(slice)), true
	case "Replace":
		return c.replace(t, s, termOf(c.args[1]), termOf(c.args[2]), c.args[3].(slice)), true
	case "Delete":
		return c.replace(t, s, termOf(c.args[1]), termOf(c.args[2]), c.zero(types.NewSlice(t)).(slice)), true
	case "DeleteFunc":
		doomed := c.testElements(t, s, true)
		if doomed == nil {
			return c.model(name, c.args, t), true
		}
		return c.filter(t, s, doomed), true
	case "Compact":
		if c.mayNotCompare(t) {
			c.mayPanic("a comparison", func() {})
		}
		old := c.contents(t, s.arr)
		return c.filter(t, s, func(k ...term) term {
			return logic.And(logic.Lt(s.off, k[0]), c.equal(old(k[0]), old(logic.Sub(k[0], logic.N(1))), t, true))
		}), true
	}
	return nil, false
}

// spare returns the capacity of a new array that must have room for n elements.
func (l *lowering) spare(n term) term {
	if l.unroll > 0 {
		return n
	}
	return l.size("cap", newCapacity, n)
}

// appendEach appends n values one at a time. If they do not fit, the first of them still land in the old array.
func (l *lowering) appendEach(t types.Type, s slice, n term, values array) slice {
	total := logic.Add(s.len, n)
	grown := l.resize(t, s, total, s.end(), values)
	l.writeElements(t, s.arr, func(k term) (term, value) {
		return logic.And(logic.Lt(s.cap, total), logic.Within(s.end(), k, logic.Add(s.off, s.cap))), values(k)
	})
	return grown
}

// testElements returns function argument 1 as a formula of the position of an element.
func (c *call) testElements(t types.Type, s slice, all bool) set {
	old := c.contents(t, s.arr)
	return c.test(1, onePosition, []types.Type{t}, func(k []term) []value { return []value{old(k[0])} }, func(k ...term) term { return s.covers(k[0]) }, all)
}

func (c *call) search(name string, t types.Type, s slice) (value, bool) {
	old := c.contents(t, s.arr)
	matches := func(k ...term) term { return c.equal(old(k[0]), c.args[1], t, true) }
	if name == "ContainsFunc" || name == "IndexFunc" {
		if matches = c.testElements(t, s, false); matches == nil {
			return c.model(name, c.args, t), true
		}
	} else if c.mayNotCompare(t) {
		c.mayPanic("a comparison", func() {})
	}
	c.binders++
	defer func() { c.binders-- }()
	noneBefore := func(end term) term {
		return logic.ForAll(logic.Int, func(k term) term { return logic.Not(logic.And(logic.Within(s.off, k, end), matches(k))) })
	}
	if name == "Contains" || name == "ContainsFunc" {
		return scalar{logic.Not(noneBefore(s.end()))}, true
	}
	// The index of the first match is the length if there is none.
	i := c.size("index", "", logic.N(0))
	at := logic.Add(s.off, i)
	c.assume(logic.And(logic.Le(i, s.len), noneBefore(at), logic.Or(logic.Eq(i, s.len), matches(at))))
	return scalar{logic.Ite(logic.Eq(i, s.len), logic.N(-1), i)}, true
}

// replace returns s with the elements of with in place of those from i up to j. What that frees is zeroed.
func (l *lowering) replace(t types.Type, s slice, i, j term, with slice) value {
	if l.panicUnless(logic.And(logic.Le(logic.N(0), i), logic.Le(i, j), logic.Le(j, s.len))); l.at == nil {
		return nil
	}
	from, growth := logic.Add(s.off, i), logic.Sub(with.len, logic.Sub(j, i))
	old, inserted := l.contents(t, s.arr), l.shifted(t, with, from)
	moved := func(k term) value {
		return inserted(k).or(logic.Lt(k, logic.Add(from, with.len)), old(logic.Sub(k, growth)))
	}
	if with.arr.IsNil() {
		moved = func(k term) value { return old(logic.Sub(k, growth)) }
	}
	result := s
	result.len = logic.Add(s.len, growth)
	if !with.arr.IsNil() {
		result = l.resize(t, s, result.len, from, moved)
	}
	if !i.Is(j) {
		l.writeElements(t, s.arr, func(k term) (term, value) {
			return logic.And(logic.Le(result.len, s.cap), logic.Within(from, k, s.end())), moved(k).or(result.covers(k), l.zero(t))
		})
	}
	return result
}

// rearrange gives each element of s what old has at the position that from gives.
func (l *lowering) rearrange(t types.Type, s slice, from func(term) term, old array) {
	source, target := l.prog.Sig.Func("from", onePosition, logic.Int), l.prog.Sig.Func("to", onePosition, logic.Int)
	l.inventions++
	l.assumeInverse(s, s, source, target, noMembers)
	if from == nil {
		source.Unknown = "the order after sorting"
	} else {
		l.assume(logic.ForAll(logic.Int, func(k term) term { return logic.Implies(s.covers(k), logic.Eq(source.At(k), from(k))) }))
	}
	l.writeElements(t, s.arr, func(k term) (term, value) {
		return logic.And(logic.Le(logic.N(2), s.len), s.covers(k)), old(source.At(k))
	})
}

// permute puts the elements of s in an unknown order.
func (l *lowering) permute(t types.Type, s slice) { l.rearrange(t, s, nil, l.contents(t, s.arr)) }

// assumeInverse says that source and target pair the positions of after with those of before that are not dropped.
func (l *lowering) assumeInverse(before, after slice, source, target *logic.Sym, dropped set) {
	l.binders++
	defer func() { l.binders-- }()
	l.assume(logic.ForAll(logic.Int, func(k term) term {
		from := source.At(k)
		return logic.Implies(after.covers(k), logic.And(before.covers(from), logic.Not(dropped(from)), logic.Eq(target.At(from), k)))
	}))
	l.assume(logic.ForAll(logic.Int, func(k term) term {
		to := target.At(k)
		return logic.Implies(logic.And(before.covers(k), logic.Not(dropped(k))), logic.And(after.covers(to), logic.Eq(source.At(to), k)))
	}))
}

// filter drops some elements of s, moves the others up in order, and zeroes the rest.
func (l *lowering) filter(t types.Type, s slice, dropped set) slice {
	old, kept := l.contents(t, s.arr), s
	kept.len = l.size("len", "", logic.N(0))
	source, target := l.prog.Sig.Func("from", onePosition, logic.Int), l.prog.Sig.Func("to", onePosition, logic.Int)
	l.assume(logic.Le(kept.len, s.len))
	l.assumeInverse(s, kept, source, target, dropped)
	if l.unroll > 0 {
		l.assume(logic.ForAll2(logic.Int, func(j, k term) term {
			return logic.Implies(logic.And(kept.covers(j), kept.covers(k), logic.Lt(j, k)), logic.Lt(source.At(j), source.At(k)))
		}))
	}
	l.fill(t, s, func(k term) value { return old(source.At(k)).or(kept.covers(k), l.zero(t)) })
	return kept
}
