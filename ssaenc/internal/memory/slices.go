package memory

import (
	"go/types"

	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
)

var sizeLeaf = heap.Leaf{Sort: logic.Int, Size: true}

// MakeSlice returns a slice of a new array of zeros.
func (l *Machine) MakeSlice(t types.Type, off, length, capacity term) Slice {
	l.Prog.Lengths = append(l.Prog.Lengths, logic.Ite(l.At.Guard, length, logic.N(0)))
	return Slice{l.Allocate(l.elements(t), "array", logic.Add(off, capacity)), off, length, capacity}
}

// Size returns a length that is at least least, and of which nothing else is known.
func (l *Machine) Size(name, unknown string, least term) term {
	_, maxInt := l.Limits(IntType)
	l.Inventions++
	sym := l.At.State.Arbitrary(name, nil, oneLeaf(sizeLeaf, nil))[0]
	sym.Unknown = unknown
	l.Assume(logic.And(logic.Le(least, sym.At()), logic.Le(sym.At(), logic.Big(maxInt))))
	return sym.At()
}

// UnknownSlice returns a new slice of type t with unknown contents.
func (l *Machine) UnknownSlice(what string, t types.Type) Value {
	n := l.Size("len", what, logic.N(0))
	s := l.MakeSlice(gotype.Elem(t), logic.N(0), n, l.Size("cap", what, n))
	contents := l.Arbitrary(l.At.State, "element", what, gotype.Elem(t), []*logic.Sort{logic.Int})
	l.WriteElements(gotype.Elem(t), s.Arr, func(k term) (term, Value) { return logic.True, contents(k) })
	return s
}

// Contents returns the elements of an array of t as they are now, by position.
func (l *Machine) Contents(t types.Type, arr term) Array {
	l.LetOthersRun()
	l.CheckBulkAccess(t)
	l.checkArray(t, arr, Reading)
	s := l.At.State
	return func(k term) Value { return l.Read(s, l.ElementAt(t, arr, k), t, nil) }
}

// NewCapacity names, in messages, the capacity that append picks.
const NewCapacity = "the capacity of a new array"

// Resize returns s with length n, in its own array if that has room and else in a new one. The new one
// has the old one's offset, so that an element stays at its position. The elements from the position
// from on are as fill says.
func (l *Machine) Resize(t types.Type, s Slice, n, from term, fill Array) Slice {
	if gotype.MayBeEmpty(t) {
		l.MayPanic("growing a slice past the largest length", func() {})
	}
	old, fits := l.Contents(t, s.Arr), logic.Le(n, s.Cap)
	if s.Arr.IsNil() {
		fits = logic.Le(n, logic.N(0))
	}
	// Runs are to be real, so they grow a slice as the runtime does while it is small.
	capacity := logic.Ite(logic.Le(n, logic.Add(s.Cap, s.Cap)), logic.Add(s.Cap, s.Cap), n)
	if l.Unroll == 0 {
		capacity = l.Size("cap", NewCapacity, n)
	}
	grown := s.Or(fits, l.MakeSlice(t, s.Off, n, capacity)).(Slice)
	grown.Len = n
	l.WriteElements(t, grown.Arr, func(k term) (term, Value) {
		filled := logic.Le(from, k)
		return logic.And(grown.Covers(k), logic.Or(filled, logic.Not(fits))), fill(k).Or(filled, old(k))
	})
	return grown
}

// Shifted returns the elements of src, the first of which is to go to the position to.
func (l *Machine) Shifted(t types.Type, src Slice, to term) Array {
	elements := l.Contents(t, src.Arr)
	if n, ok := src.Len.Small(); ok && 0 < n && n <= 4 {
		values := make([]Value, n)
		for i := range values {
			values[i] = elements(logic.Add(src.Off, logic.N(i)))
		}
		return func(k term) Value {
			v := values[n-1]
			for i := n - 2; i >= 0; i-- {
				v = values[i].Or(logic.Eq(k, logic.Add(to, logic.N(i))), v)
			}
			return v
		}
	}
	return func(k term) Value { return elements(logic.Add(logic.Sub(k, to), src.Off)) }
}

// Append lowers append(s, more...).
func (l *Machine) Append(t types.Type, s, more Slice) Slice {
	return l.Resize(t, s, logic.Add(s.Len, more.Len), s.End(), l.Shifted(t, more, s.End()))
}

// Copy lowers copy(dst, src), and returns the count.
func (l *Machine) Copy(t types.Type, dst, src Slice) term {
	dst.Len = logic.Min(dst.Len, src.Len)
	l.Fill(t, dst, l.Shifted(t, src, dst.Off))
	return dst.Len
}

// Fill sets each element of s to what with has at its position.
func (l *Machine) Fill(t types.Type, s Slice, with Array) {
	l.WriteElements(t, s.Arr, func(k term) (term, Value) { return s.Covers(k), with(k) })
}

// Extreme lowers min, or max if greatest is set.
func (l *Machine) Extreme(args []Value, t types.Type, greatest bool) Value {
	if gotype.BasicInfo(t)&types.IsInteger == 0 {
		return l.Unknown("min or max of "+gotype.Short(t), t)
	}
	best := TermOf(args[0])
	for _, arg := range args[1:] {
		best = logic.Ite(logic.Iff(logic.Le(best, TermOf(arg)), logic.Truth(greatest)), TermOf(arg), best)
	}
	return Scalar{best}
}

// Length returns the length or the capacity of v, which has type t, in s.
func (l *Machine) Length(s *heap.State, v Value, t types.Type, capacity bool) term {
	switch u := gotype.Under(t).(type) {
	case *types.Slice:
		if capacity {
			return v.(Slice).Cap
		}
		return v.(Slice).Len
	case *types.Array:
		return logic.N(int(u.Len()))
	case *types.Pointer:
		return l.Length(s, nil, u.Elem(), capacity)
	case *types.Map:
		return l.mapLen(s, u, TermOf(v))
	case *types.Basic:
		return l.StringLen(TermOf(v))
	}
	n := TermOf(l.Unknown("the length of a "+gotype.Short(t), IntType))
	l.Assume(logic.Le(logic.N(0), n))
	return n
}

// checkArray checks an access to any of the elements of an array, which may lie inside a node.
func (l *Machine) checkArray(t types.Type, arr term, how Access) {
	if l.At != nil && !arr.IsNil() {
		l.CheckAccess(logic.NotNil(arr), l.ElementAt(t, arr, logic.N(0)), IntType, how)
	}
}
