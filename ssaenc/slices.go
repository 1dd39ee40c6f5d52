package ssaenc

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
)

var sizeLeaf = heap.Leaf{Sort: logic.Int, Size: true}

// makeSlice returns a slice of a new array of zeros.
func (l *lowering) makeSlice(t types.Type, off, length, capacity term) slice {
	l.prog.Lengths = append(l.prog.Lengths, logic.Ite(l.at.guard, length, logic.N(0)))
	return slice{l.allocate(l.elements(t), "array", logic.Add(off, capacity)), off, length, capacity}
}

// size returns a length that is at least least, and of which nothing else is known.
func (l *lowering) size(name, unknown string, least term) term {
	_, maxInt := l.limits(intType)
	l.inventions++
	sym := l.at.state.Arbitrary(name, nil, oneLeaf(sizeLeaf, nil))[0]
	sym.Unknown = unknown
	l.assume(logic.And(logic.Le(least, sym.At()), logic.Le(sym.At(), logic.Big(maxInt))))
	return sym.At()
}

// unknownSlice returns a new slice of type t with unknown contents.
func (l *lowering) unknownSlice(what string, t types.Type) value {
	n := l.size("len", what, logic.N(0))
	s := l.makeSlice(elem(t), logic.N(0), n, l.size("cap", what, n))
	contents := l.arbitrary(l.at.state, "element", what, elem(t), []*logic.Sort{logic.Int})
	l.writeElements(elem(t), s.arr, func(k term) (term, value) { return logic.True, contents(k) })
	return s
}

// contents returns the elements of an array of t as they are now, by position.
func (l *lowering) contents(t types.Type, arr term) array {
	l.letOthersRun()
	l.checkStorageRead(arr)
	s := l.at.state
	return func(k term) value { return l.read(s, l.elementAt(t, arr, k), t, nil) }
}

// view returns the slice that v is, or the one of the whole array that it points to.
func (f *frame) view(v ssa.Value) (s slice, element types.Type) {
	t := f.typeOf(v)
	if !is[*types.Pointer](t) {
		element = f.elemOf(v)
		return f.get(v).(slice), element
	}
	a := under(elem(t)).(*types.Array)
	arr, n := termOf(f.get(v)), logic.N(int(a.Len()))
	f.panicUnless(logic.NotNil(arr))
	return slice{arr, logic.N(0), n, n}, a.Elem()
}

func (f *frame) indexAddr(instr *ssa.IndexAddr) value {
	i := termOf(f.get(instr.Index))
	if p, ok := f.get(instr.X).(pointer); ok {
		f.panicUnless(logic.Within(logic.N(0), i, logic.N(int(under(elem(f.typeOf(instr.X))).(*types.Array).Len()))))
		elements := make(pointer, len(p))
		for j, a := range p {
			a.steps = append(slices.Clip(a.steps), step{index: i})
			elements[j] = a
		}
		return elements
	}
	s, t := f.view(instr.X)
	if f.panicUnless(logic.Within(logic.N(0), i, s.len)); f.at == nil {
		return nil
	}
	a := f.elementAt(t, s.arr, logic.Add(s.off, i))
	f.leafPaths(a.root, nil, func(path []int) {
		if inner := fieldType(t, path); f.matters(inner) || a.root.knownPlace(path) != nil {
			f.placeElement(address{root: a.root, args: a.args, path: path}, inner)
		}
	})
	return f.pointerTo(f.at.state, pointer{a}, t)
}

func (f *frame) reslice(instr *ssa.Slice) value {
	if basicInfo(f.typeOf(instr.X)) != 0 {
		return f.partOfString(instr)
	}
	s, _ := f.view(instr.X)
	if f.at == nil {
		return nil
	}
	bounds := []term{logic.N(0), s.len, s.cap}
	for i, v := range []ssa.Value{instr.Low, instr.High, instr.Max} {
		if v != nil {
			bounds[i] = termOf(f.get(v))
		}
	}
	lo, hi, most := bounds[0], bounds[1], bounds[2]
	f.panicUnless(logic.And(logic.Le(logic.N(0), lo), logic.Le(lo, hi), logic.Le(hi, most), logic.Le(most, s.cap)))
	return slice{s.arr, logic.Add(s.off, lo), logic.Sub(hi, lo), logic.Sub(most, lo)}
}

const newCapacity = "the capacity of a new array"

// resize returns s with length n, in its own array if that has room and else in a new one. The new one
// has the old one's offset, so that an element stays at its position. The elements from the position
// from on are as fill says.
func (l *lowering) resize(t types.Type, s slice, n, from term, fill array) slice {
	old, fits := l.contents(t, s.arr), logic.Le(n, s.cap)
	if s.arr.IsNil() {
		fits = logic.Le(n, logic.N(0))
	}
	// Runs are to be real, so they grow a slice as the runtime does while it is small.
	capacity := logic.Ite(logic.Le(n, logic.Add(s.cap, s.cap)), logic.Add(s.cap, s.cap), n)
	if l.unroll == 0 {
		capacity = l.size("cap", newCapacity, n)
	}
	grown := s.or(fits, l.makeSlice(t, s.off, n, capacity)).(slice)
	grown.len = n
	l.writeElements(t, grown.arr, func(k term) (term, value) {
		filled := logic.Le(from, k)
		return logic.And(grown.covers(k), logic.Or(filled, logic.Not(fits))), fill(k).or(filled, old(k))
	})
	return grown
}

// shifted returns the elements of src, the first of which is to go to the position to.
func (l *lowering) shifted(t types.Type, src slice, to term) array {
	elements := l.contents(t, src.arr)
	if n, ok := src.len.Small(); ok && 0 < n && n <= 4 {
		values := make([]value, n)
		for i := range values {
			values[i] = elements(logic.Add(src.off, logic.N(i)))
		}
		return func(k term) value {
			v := values[n-1]
			for i := n - 2; i >= 0; i-- {
				v = values[i].or(logic.Eq(k, logic.Add(to, logic.N(i))), v)
			}
			return v
		}
	}
	return func(k term) value { return elements(logic.Add(logic.Sub(k, to), src.off)) }
}

func (l *lowering) append(t types.Type, s, more slice) slice {
	return l.resize(t, s, logic.Add(s.len, more.len), s.end(), l.shifted(t, more, s.end()))
}

func (l *lowering) copy(t types.Type, dst, src slice) term {
	dst.len = logic.Min(dst.len, src.len)
	l.fill(t, dst, l.shifted(t, src, dst.off))
	return dst.len
}

// fill sets each element of s to what with has at its position.
func (l *lowering) fill(t types.Type, s slice, with array) {
	l.writeElements(t, s.arr, func(k term) (term, value) { return s.covers(k), with(k) })
}

// bytesOr returns the slice that v is, or the bytes of the string that it is.
func (c *call) bytesOr(i int) slice {
	if s, ok := c.args[i].(slice); ok {
		return s
	}
	return c.unknownSlice("the bytes of a string", c.typeOf(c.Args[0])).(slice)
}

func (c *call) builtin(name string) value {
	switch name {
	case "len", "cap":
		if t := c.typeOf(c.Args[0]); is[*types.Map](t) {
			c.letOthersRun()
		}
		return scalar{c.length(c.at.state, c.args[0], c.typeOf(c.Args[0]), name == "cap")}
	case "append":
		return c.append(c.elemOf(c.Args[0]), c.args[0].(slice), c.bytesOr(1))
	case "copy":
		return scalar{c.copy(c.elemOf(c.Args[0]), c.args[0].(slice), c.bytesOr(1))}
	case "delete":
		c.remove(c.mapType(c.Args[0]), termOf(c.args[0]), c.args[1])
	case "clear":
		if s, ok := c.args[0].(slice); ok {
			t := c.elemOf(c.Args[0])
			c.fill(t, s, func(term) value { return c.zero(t) })
		} else {
			c.removeAll(c.mapType(c.Args[0]), termOf(c.args[0]), func([]term) term { return logic.True })
		}
	case "min", "max":
		return c.extreme(c.args, c.resultType(), name == "max")
	case "recover":
		return c.recover(c.resultType())
	case "panic":
		c.panicUnless(logic.False)
	case "close":
		c.mayPanic("close", func() {})
	case "print", "println":
	case "ssa:wrapnilchk":
		c.panicUnless(logic.Not(isNil(c.args[0])))
		return c.args[0]
	case "ssa:deferstack":
		return scalar{logic.False}
	case "real", "imag", "complex", "Sizeof", "Alignof", "Offsetof", "String", "Add":
		return c.unknown(name, c.resultType())
	default:
		refuse("the built-in %s", name)
	}
	return nil
}

func (l *lowering) extreme(args []value, t types.Type, greatest bool) value {
	if basicInfo(t)&types.IsInteger == 0 {
		return l.unknown("min or max of "+short(t), t)
	}
	best := termOf(args[0])
	for _, arg := range args[1:] {
		best = logic.Ite(logic.Iff(logic.Le(best, termOf(arg)), logic.Truth(greatest)), termOf(arg), best)
	}
	return scalar{best}
}

// length returns the length or the capacity of v, which has type t, in s.
func (l *lowering) length(s *heap.State, v value, t types.Type, capacity bool) term {
	switch u := under(t).(type) {
	case *types.Slice:
		if capacity {
			return v.(slice).cap
		}
		return v.(slice).len
	case *types.Array:
		return logic.N(int(u.Len()))
	case *types.Pointer:
		return l.length(s, nil, u.Elem(), capacity)
	case *types.Map:
		return l.mapLen(s, u, termOf(v))
	case *types.Basic:
		return l.stringLen(termOf(v))
	}
	n := termOf(l.unknown("the length of a "+short(t), intType))
	l.assume(logic.Le(logic.N(0), n))
	return n
}
