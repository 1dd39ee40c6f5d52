package ssaenc

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/internal/logic"
)

type term = *logic.Term

// A value is a Go value, or a set, made of terms.
type value interface {
	// or returns the value that is this one where cond holds, and other elsewhere.
	or(cond term, other value) value
}

type (
	// A scalar is a bool, a number, a string, a map, a pointer to an object, or something opaque.
	scalar struct{ term }
	// A record is a struct, or the results of a call.
	record []value
	// A slice views the elements of arr from off. Offsets are counted from where suits the proof.
	slice struct{ arr, off, len, cap term }
	// An array gives its elements, as they were when it was copied.
	array func(index term) value
	// A pointer is one of several addresses, or nil if the condition of none holds.
	pointer []address
	// An iface is the leaves of an interface, and what it holds where that is evident.
	iface struct {
		leaves  []term
		typ     types.Type
		dynamic value
	}
	// A function is a func value, and its code where that is evident.
	function struct {
		id       term
		code     *ssa.Function
		bindings []value
		targs    binding
		sequence *sequence
		// choices, if not nil, holds what it is where cond holds, and what elsewhere.
		choices []function
		cond    term
		serial  int // tells evident values apart; Go cannot compare them
	}
	// A set says whether its arguments, usually one node, are a member.
	set func(args ...term) term
)

func (v scalar) or(c term, other value) value {
	return scalar{logic.Ite(c, v.term, other.(scalar).term)}
}

func (v record) or(c term, other value) value {
	merged := make(record, len(v))
	for i := range v {
		merged[i] = v[i].or(c, other.(record)[i])
	}
	return merged
}

func (v slice) leaves() []term { return []term{v.arr, v.off, v.len, v.cap} }
func (v slice) end() term      { return logic.Add(v.off, v.len) }

// covers says that k is the position in the array of one of the elements.
func (v slice) covers(k term) term { return logic.Within(v.off, k, v.end()) }

func (v slice) or(c term, other value) value {
	l := choose(c, v.leaves(), other.(slice).leaves())
	return slice{l[0], l[1], l[2], l[3]}
}

func (v array) or(c term, other value) value {
	return array(func(i term) value { return v(i).or(c, other.(array)(i)) })
}

func (v iface) or(c term, other value) value {
	o := other.(iface)
	if c.Op == logic.OpTrue {
		return v
	}
	merged := iface{leaves: choose(c, v.leaves, o.leaves)}
	if v.typ != nil && o.typ != nil && types.Identical(v.typ, o.typ) {
		merged.typ, merged.dynamic = v.typ, v.dynamic.or(c, o.dynamic)
	}
	return merged
}

func (v function) or(c term, other value) value {
	o := other.(function)
	switch {
	case o.id.IsNil(), v.serial == o.serial && v.choices == nil && o.choices == nil:
		o = v
	case v.id.IsNil():
	case v.isEvident() || o.isEvident():
		o = function{cond: c, choices: []function{v, o}}
	default:
		o = function{}
	}
	o.id = logic.Ite(c, v.id, other.(function).id)
	return o
}

func (v function) isEvident() bool { return v.code != nil || v.choices != nil }

func (v set) or(c term, other value) value {
	return set(func(x ...term) term { return logic.Ite(c, v(x...), other.(set)(x...)) })
}

func (v set) has(x term) term { return v(x) }

func noMembers(...term) term { return logic.False }

func (v set) union(other set) set {
	return func(x ...term) term { return logic.Or(v(x...), other(x...)) }
}

func choose(c term, as, bs []term) []term {
	merged := make([]term, len(as))
	for i := range as {
		merged[i] = logic.Ite(c, as[i], bs[i])
	}
	return merged
}

// An address is a part of a local variable, or of something on the heap.
type address struct {
	cond term // implies that the address is not nil

	local *variable
	steps []step

	root *root
	args []term // the object; or the array and a position in it; or nothing, for a package variable
	path []int
}

// A step selects a field, or else an element, of a local variable.
type step struct {
	field int
	index term
}

func (a address) sameHome(b address) bool {
	return a.local == b.local && a.root == b.root && slices.Equal(a.path, b.path) && slices.Equal(a.steps, b.steps)
}

func (a address) field(i int) address {
	if a.local != nil {
		a.steps = append(slices.Clip(a.steps), step{field: i})
	} else {
		a.path = append(slices.Clip(a.path), i)
	}
	return a
}

func (v pointer) or(c term, other value) value {
	var merged pointer
	for _, a := range v {
		if i := slices.IndexFunc(other.(pointer), a.sameHome); i >= 0 {
			b := other.(pointer)[i]
			a.cond, a.args = logic.Ite(c, a.cond, b.cond), choose(c, a.args, b.args)
		} else {
			a.cond = logic.And(c, a.cond)
		}
		merged = append(merged, a)
	}
	for _, b := range other.(pointer) {
		if !slices.ContainsFunc(v, b.sameHome) {
			b.cond = logic.And(logic.Not(c), b.cond)
			merged = append(merged, b)
		}
	}
	return merged
}

func (v pointer) valid() term {
	conds := make([]term, len(v))
	for i, a := range v {
		conds[i] = a.cond
	}
	return logic.Or(conds...)
}

// pick returns what get gives for the address that holds. v must have one.
func (v pointer) pick(get func(address) value) value {
	result := get(v[len(v)-1])
	for _, a := range slices.Backward(v[:len(v)-1]) {
		result = get(a).or(a.cond, result)
	}
	return result
}

// part returns a part of v.
func part(v value, steps []step) value {
	for _, s := range steps {
		if s.index != nil {
			v = v.(array)(s.index)
		} else {
			v = v.(record)[s.field]
		}
	}
	return v
}

func fieldAt(v value, path []int) value {
	for _, i := range path {
		v = v.(record)[i]
	}
	return v
}

// withPart returns v with another value for a part.
func withPart(v value, steps []step, changed value) value {
	if len(steps) == 0 {
		return changed
	}
	s := steps[0]
	changed = withPart(part(v, steps[:1]), steps[1:], changed)
	if s.index != nil {
		return array(func(i term) value { return changed.or(logic.Eq(i, s.index), v.(array)(i)) })
	}
	fields := slices.Clone(v.(record))
	fields[s.field] = changed
	return fields
}

// isNil says that v, of a type that has nil, is nil.
func isNil(v value) term {
	switch v := v.(type) {
	case slice:
		return logic.IsZero(v.arr)
	case pointer:
		return logic.Not(v.valid())
	case iface:
		return logic.IsZero(v.leaves[0])
	case function:
		return logic.IsZero(v.id)
	}
	return logic.IsZero(v.(scalar).term)
}

func termOf(v value) term { return v.(scalar).term }
