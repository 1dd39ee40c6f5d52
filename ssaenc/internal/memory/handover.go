package memory

import (
	"go/types"
	"slices"
	"strings"

	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
)

// Apart says what a function that changes it may assume of a parameter: that no edge field has its
// storage, and, if it may be adopted by one, that nothing else on the heap has.
func (l *Machine) Apart(storage term, adopted bool) *heap.Claim {
	var parts []*heap.Claim
	for _, p := range l.Places {
		for i, leaf := range p.Cell.Leaves {
			if leaf.Storage && leaf.Sort == storage.Sort && (l.IsEdgeField(p) || adopted) {
				args, exists := l.anyOwner(l.At.State, p)
				shared := logic.And(exists, logic.NotNil(storage), logic.Eq(l.At.State.Read(p.Cell, args...)[i], storage))
				claim := heap.Universal([]heap.Operand{{Leaves: args}}, heap.Plain(logic.Not(shared)))
				claim.Why = "it shares its storage with " + p.Cell.Name
				parts = append(parts, claim)
			}
		}
	}
	return heap.Conjunction(parts...)
}

// StorageIn returns the leaves of v, of type t, that are storage of a sort that edge fields have.
func (l *Machine) StorageIn(v Value, t types.Type) (storage []term) {
	switch v := v.(type) {
	case Slice:
		storage = []term{v.Arr}
	case Scalar:
		if gotype.Is[*types.Map](t) {
			storage = []term{v.Term}
		}
	case Record:
		for i, part := range Components(t) {
			storage = append(storage, l.StorageIn(v[i], part)...)
		}
	case Array:
		if gotype.Holds(t, func(u types.Type) bool { return gotype.Is[*types.Slice](u) || gotype.Is[*types.Map](u) }) {
			for i, part := range Components(t) {
				storage = append(storage, l.StorageIn(v(logic.N(i)), part)...)
			}
		}
	}
	return slices.DeleteFunc(storage, func(t term) bool { return len(l.StorageSlots(t.Sort)) == 0 })
}

// elsewhere is the package of the variables that stand for the holders which the function does not use.
var elsewhere = types.NewPackage("reachvet/elsewhere", "elsewhere")

// IsElsewhere reports whether r stands for the holders that the function does not use.
func (r *Root) IsElsewhere() bool { return r.Global != nil && r.Global.Pkg() == elsewhere }

func (l *Machine) isElsewhere(p *Place) bool { return p.Root.IsElsewhere() }

// elsewhereFor returns the address of a holder, for storage of the sort that s has.
func (l *Machine) elsewhereFor(s *Slot, name string) (Address, types.Type) {
	t := s.Place.Typ
	if a, ok := gotype.Under(t).(*types.Array); ok {
		t = types.NewSlice(a.Elem())
	}
	for t = gotype.Under(t); ; name += "'" {
		if r := l.Global(types.NewVar(0, elsewhere, "a "+gotype.Short(t)+" "+name, t)); types.Identical(r.Typ, t) {
			return Address{Cond: logic.True, Root: r}, t
		}
	}
}

const heldElsewhere = "that other code holds"

// declareElsewhere makes one more holder for each kind of edge storage. Nothing is known of it but that it shares none.
func (l *Machine) declareElsewhere() {
	for _, s := range l.Slots {
		if s.Storage != nil {
			a, t := l.elsewhereFor(s, heldElsewhere)
			if v := l.Read(l.At.State, a, t, nil); l.Unroll > 0 {
				l.Assume(IsNil(v))
			}
		}
	}
}

// HoldElsewhere records that something out of sight holds the slices and maps in v, which has type t.
func (l *Machine) HoldElsewhere(v Value, t types.Type) {
	for _, storage := range l.StorageIn(v, t) {
		if l.At == nil {
			return
		}
		a, holder := l.elsewhereFor(l.StorageSlots(storage.Sort)[0], heldElsewhere)
		old, held := l.Read(l.At.State, a, holder, l.noteHolder), Value(Scalar{storage})
		if _, ok := old.(Slice); ok {
			held = Slice{storage, logic.N(0), logic.N(0), logic.N(0)}
		}
		l.Write(a, holder, held.Or(TermOf(l.Invent("held", "", types.Typ[types.Bool])), old))
	}
}

// AssumeHeld says that a variable of the given name holds the slices and maps in v, and is no edge field.
func (l *Machine) AssumeHeld(v Value, t types.Type, name string) {
	for i, storage := range l.StorageIn(v, t) {
		a, holder := l.elsewhereFor(l.StorageSlots(storage.Sort)[0], "in "+name+strings.Repeat("'", i))
		l.Assume(logic.Eq(References(l.Read(l.At.State, a, holder, nil))[0], storage))
		l.holders[storage.Key] = Holder{Place: l.Place(a.Root, nil), state: l.At.State}
	}
}

// MayBeEdges reports whether a slice or map in v, which has type t, is not evidently apart from those of edge fields.
func (l *Machine) MayBeEdges(v Value, t types.Type) (may bool) {
	for _, storage := range l.StorageIn(v, t) {
		l.EachSource(storage, func(from term, h Holder, held bool) { may = may || !l.IsPrivate(from) && (!held || h.Node != nil) })
	}
	return may
}

// Publish records that the slices and maps in v, which has type t, may be on the heap from now on.
func (l *Machine) Publish(v Value, t types.Type) {
	for _, storage := range l.StorageIn(v, t) {
		l.publish(storage)
	}
}

func (o *ownership) show(storage term) {
	Sources(storage, Nothing, func(t term) {
		if p := o.Private[t.Key]; p != nil {
			p.Find().Shown = true
		}
	})
}

// Inherit says that storage is new and unshared, or is one of some others. It is then as private as those.
func (l *Machine) Inherit(storage term, others []term) {
	own := new(Privacy)
	for _, other := range others {
		if other.Sort == storage.Sort && !l.IsPrivate(other) {
			return
		}
	}
	for _, other := range others {
		if other.Sort == storage.Sort {
			Sources(other, Nothing, func(t term) { own.Unite(l.Private[t.Key]) })
		}
	}
	l.Private[storage.Key] = own
	if l.At != nil {
		l.Assume(l.Apart(storage, !own.Find().Borrowed).Split())
	}
}

// IsShown reports whether a value whose source is not evident may be the private storage.
func (o *ownership) IsShown(storage term) (shown bool) {
	Sources(storage, Nothing, func(t term) { shown = shown || o.Private[t.Key] != nil && o.Private[t.Key].Find().Shown })
	return shown
}
