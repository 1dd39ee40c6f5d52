package ssaenc

import (
	"go/types"
	"slices"

	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
	"github.com/reachvet/reachvet/internal/verdict"
)

// An edge slice or map belongs to one node: no other field, element or package variable shares its
// storage. A write to storage then changes the edges of one node at most, which the update rule needs.
//
// That is an obligation like any other, but most code evidently keeps it, as t.deps = append(t.deps, d)
// does. Lowering sees this by tracking where storage came from, and then asks for no proof.
type ownership struct {
	private map[logic.Key]*privacy
	holders map[logic.Key]holder
	// heads gives what the values at the heads of loops may be.
	heads map[logic.Key]*leafOrigin
}

// A privacy is shared by the arrays and maps that may be one another. Until it is lost, they were
// allocated here or passed in, and have not been stored on the heap or handed to a callee that might.
type privacy struct {
	same *privacy
	lost bool
	// borrowed: something on the heap that is no edge field may hold it.
	borrowed bool
}

func (p *privacy) find() *privacy {
	for p.same != nil {
		p = p.same
	}
	return p
}

func (p *privacy) unite(q *privacy) {
	if p, q = p.find(), q.find(); p != q {
		q.same, p.lost, p.borrowed = p, p.lost || q.lost, p.borrowed || q.borrowed
	}
}

// A holder is the place from which storage was read, in a state in which ownership held.
type holder struct {
	place *place
	node  term
	state *heap.State
}

func (o *ownership) makePrivate(storage term, borrowed bool) {
	o.private[storage.Key] = &privacy{borrowed: borrowed}
}

// sources calls yield with the terms that t chooses between, other than nil. It does not take apart one for which whole holds.
func sources(t term, whole func(term) bool, yield func(term)) {
	logic.Walk(t, map[logic.Key]bool{}, func(u term) bool {
		if u.Sort != t.Sort || u.IsNil() {
			return false
		}
		if u.Op == logic.OpIte && !whole(u) {
			return true
		}
		yield(u)
		return false
	})
}

func nothing(term) bool { return false }

func (o *ownership) isPrivate(storage term) bool {
	private := true
	sources(storage, nothing, func(t term) { private = private && o.private[t.Key] != nil && !o.private[t.Key].find().lost })
	return private
}

func (o *ownership) isBorrowed(storage term) (borrowed bool) {
	sources(storage, nothing, func(t term) { borrowed = borrowed || o.private[t.Key] != nil && o.private[t.Key].find().borrowed })
	return borrowed
}

func (o *ownership) publish(storage term) {
	sources(storage, nothing, func(t term) {
		if p := o.private[t.Key]; p != nil {
			p.find().lost = true
		}
	})
}

// storageSlots returns the slots whose storage has the given sort.
func (l *lowering) storageSlots(sort *logic.Sort) (slots []*slot) {
	for _, s := range l.slots {
		if s.Storage != nil && s.Storage.Args[0] == sort {
			slots = append(slots, s)
		}
	}
	return slots
}

func (l *lowering) isEdgeField(p *place) bool {
	return slices.ContainsFunc(l.slots, func(s *slot) bool { return s.field == p })
}

func (l *lowering) isEdgeStorage(leaf heap.Leaf) bool {
	return leaf.Storage && len(l.storageSlots(leaf.Sort)) > 0
}

func (l *lowering) holdsEdgeStorage(p *place) bool {
	return slices.ContainsFunc(p.cell.Leaves, l.isEdgeStorage)
}

// noteHolder records where the code has read storage from.
func (l *lowering) noteHolder(p *place, args, leaves []term) {
	for i, leaf := range p.cell.Leaves {
		if l.at.owned && l.isEdgeStorage(leaf) {
			h := holder{place: p, state: l.at.state}
			if l.isEdgeField(p) {
				h.node = args[0]
			}
			l.holders[leaves[i].Key] = h
		}
	}
}

// holderOf returns what still holds storage alone, if that is evident. A holder without a node is no edge field.
func (l *lowering) holderOf(storage term) (holder, bool) {
	h, ok := l.holders[storage.Key]
	if !ok || !l.at.owned {
		return h, false
	}
	if h.node != nil {
		return h, l.at.state.Read(h.place.cell, h.node)[0].Is(storage)
	}
	return h, !l.at.state.Changed(h.state, h.place.cell)
}

// eachSource calls yield for each thing that storage may be, with its holder if that is evident.
func (l *lowering) eachSource(storage term, yield func(t term, h holder, held bool)) {
	sources(storage, func(t term) bool { _, ok := l.holderOf(t); return ok }, func(t term) {
		h, held := l.holderOf(t)
		yield(t, h, held)
	})
}

// noteStored records that leaves are about to be stored in p, or many values if leaves is nil.
func (l *lowering) noteStored(p *place, args, leaves []term) {
	for i, leaf := range p.cell.Leaves {
		if !l.isEdgeStorage(leaf) {
			continue
		}
		if leaves == nil {
			l.at.owned = false
			for _, q := range l.private {
				q.find().lost = true
			}
			continue
		}
		edge, keeps := l.isEdgeField(p), true
		l.eachSource(leaves[i], func(t term, h holder, held bool) {
			switch {
			case l.isPrivate(t):
				keeps = keeps && (!edge || !l.private[t.Key].find().borrowed)
			case edge:
				keeps = keeps && held && h.place == p && h.node.Is(args[0])
			default:
				keeps = keeps && held && h.node == nil
			}
		})
		l.at.owned = l.at.owned && keeps
		l.publish(leaves[i])
	}
}

// holdersOf returns, for each slot whose storage is the cell of p, the one node that may hold storage there.
func (l *lowering) holdersOf(p *place, storage term) map[*heap.Slot]term {
	slots := l.storageSlots(storage.Sort)
	if len(slots) == 0 {
		return nil
	}
	var found holder
	evident := true
	l.eachSource(storage, func(t term, h holder, held bool) {
		switch {
		case l.isPrivate(t) || held && h.node == nil:
		case held && (found.node == nil || found.place == h.place && found.node.Is(h.node)):
			found = h
		default:
			evident = false
		}
	})
	if !evident {
		l.checkOwnership("write through")
	}
	holders := map[*heap.Slot]term{}
	for _, s := range slots {
		switch {
		case !evident && l.at != nil:
			node := l.prog.Sig.Const("holder", s.field.root.sort)
			l.inventions++
			l.assume(logic.ForAll(node.Sort, func(x term) term { return logic.Implies(l.holds(s, x, storage), logic.Eq(x, node)) }))
			l.checkNode(l.holds(s, node, storage), node, s.field.root, s.Name, writing)
			holders[&s.Slot] = node
		case s.field == found.place:
			l.checkNode(logic.True, found.node, s.field.root, s.Name, writing)
			holders[&s.Slot] = found.node
		}
		if s.Storage != p.cell {
			delete(holders, &s.Slot)
		}
	}
	return holders
}

// holds says that storage is in the slot s of the node x.
func (l *lowering) holds(s *slot, x, storage term) term {
	return logic.And(l.exists(l.at.state, s.field.root, x), logic.NotNil(storage), logic.Eq(l.at.state.Read(s.Field, x)[0], storage))
}

// ownershipClaim says that nothing shares the storage of an edge field. With roomy set, it passes
// over the slices of no capacity, whose sharing no run could show.
func (l *lowering) ownershipClaim(roomy bool) *heap.Claim {
	var parts []*heap.Claim
	for i, s := range l.slots {
		if s.Storage == nil {
			continue
		}
		for _, p := range l.places {
			if slices.ContainsFunc(l.slots[:i], func(t *slot) bool { return t.field == p }) {
				continue
			}
			for j, leaf := range p.cell.Leaves {
				if leaf.Storage && leaf.Sort == s.Storage.Args[0] {
					parts = append(parts, l.unshared(s, p, j, roomy))
				}
			}
		}
	}
	return heap.Conjunction(parts...)
}

// unshared says that a leaf of p never has the storage of the slot s, unless it is that very slot.
func (l *lowering) unshared(s *slot, p *place, leaf int, roomy bool) *heap.Claim {
	x := logic.NewVar(s.field.root.sort)
	args, exists := l.anyOwner(l.at.state, p)
	leaves := l.at.state.Read(p.cell, args...)
	if p.root.kind == mapRoot {
		exists = logic.And(exists, leaves[0])
	}
	vars := []heap.Operand{{Type: types.NewPointer(s.field.root.typ), Leaves: []term{x}}, {Leaves: args}}
	why, same := "{0}."+s.Name+" shares its storage with "+p.cell.Name, logic.False
	if p.root.kind == objectRoot && len(p.path) > 0 {
		vars[1].Type, why = types.NewPointer(p.root.typ), "{0}."+s.Name+" shares its storage with {1}."+p.cell.Name
	}
	if p == s.field {
		same = logic.Eq(x, args[0])
	}
	if own := l.at.state.Read(s.Field, x); roomy && len(own) == 4 {
		exists = logic.And(exists, logic.Lt(logic.N(0), own[3]))
	}
	claim := heap.Universal(vars, heap.Plain(logic.Implies(logic.And(exists, l.holds(s, x, leaves[leaf])), same)))
	claim.Why = why
	return claim
}

// checkOwnership asks for a proof of ownership, unless it is evident.
func (l *lowering) checkOwnership(verb string) {
	if l.at != nil && !l.at.owned {
		l.oblige(0, heap.Obligation{Claim: l.ownershipClaim(l.unroll > 0), Strategy: true}, func(string) string {
			return verb + " an edge slice or map that does not belong to one node alone"
		})
		l.at.owned = true
	}
}

// assumeOwnership is for where the code that ran was to keep it.
func (l *lowering) assumeOwnership() {
	if l.at != nil {
		l.assume(l.ownershipClaim(false).Split())
		l.at.owned = true
	}
}

// storageIn returns the leaves of v, of type t, that are storage of a sort that edge fields have.
func (l *lowering) storageIn(v value, t types.Type) (storage []term) {
	switch v := v.(type) {
	case slice:
		storage = []term{v.arr}
	case scalar:
		if is[*types.Map](t) {
			storage = []term{v.term}
		}
	case record:
		for i, part := range components(t) {
			storage = append(storage, l.storageIn(v[i], part)...)
		}
	}
	return slices.DeleteFunc(storage, func(t term) bool { return len(l.storageSlots(t.Sort)) == 0 })
}

// mayKeep reports whether code with these effects may put storage of this sort in an edge field.
func (l *lowering) mayKeep(e *Effects, sort *logic.Sort) bool {
	return slices.ContainsFunc(l.storageSlots(sort), func(s *slot) bool {
		return mayHold(e, s.field.typ) && (e.Writes.meet(s.field.keys...) || e.Inits.meet(s.field.keys...))
	})
}

// mayChange reports whether code with these effects may write storage of this sort, or store it anywhere.
func (l *lowering) mayChange(e *Effects, sort *logic.Sort) bool {
	return slices.ContainsFunc(l.storageSlots(sort), func(s *slot) bool {
		return mayHold(e, s.field.typ) || e.Writes.meet(l.cellPlace[s.Storage].keys...)
	})
}

// apart says what a function with these effects may assume of a parameter: that no edge field has its
// storage, and, if the function may keep it in one, that nothing else on the heap has.
func (l *lowering) apart(storage term, e *Effects) *heap.Claim {
	var parts []*heap.Claim
	for _, p := range l.places {
		for i, leaf := range p.cell.Leaves {
			if leaf.Storage && leaf.Sort == storage.Sort && (l.isEdgeField(p) || l.mayKeep(e, storage.Sort)) {
				args, exists := l.anyOwner(l.at.state, p)
				shared := logic.And(exists, logic.NotNil(storage), logic.Eq(l.at.state.Read(p.cell, args...)[i], storage))
				claim := heap.Universal([]heap.Operand{{Leaves: args}}, heap.Plain(logic.Not(shared)))
				claim.Why = "it shares its storage with " + p.cell.Name
				parts = append(parts, claim)
			}
		}
	}
	return heap.Conjunction(parts...)
}

// mayHold reports whether code with these effects may store a slice or map of type t on the heap.
func mayHold(e *Effects, t types.Type) bool {
	return e.Writes.meet(holderKey(t)) || e.Inits.meet(holderKey(t))
}

// isElsewhere reports whether p stands for the fields that the function does not use and a callee does.
func (l *lowering) isElsewhere(p *place) bool {
	return p.root.global != nil && p.root.global.Pkg() == l.marker.pkg
}

// handOver passes arguments of the given types to code with these effects, which is not followed.
// If relied is set, that code was proved on the assumption that they are apart from edge storage.
func (l *lowering) handOver(args []value, ts []types.Type, e *Effects, callee string, relied bool) {
	for i, arg := range args {
		l.expose(arg)
		for _, storage := range l.storageIn(arg, ts[i]) {
			if relied && l.at != nil && l.mayChange(e, storage.Sort) {
				l.oblige(0, heap.Obligation{Claim: l.apart(storage, e), Strategy: true}, func(string) string {
					return "pass " + callee + " a slice or map that is not its to change"
				})
			}
			t := l.storageSlots(storage.Sort)[0].field.typ
			if e.has(callsUnknown | bypassesTypes) {
				l.restsOn(verdict.Assumption{Kind: verdict.SharedStorage, Place: verdict.Place{Text: "passes a " + short(t) + " to " + callee}})
			}
			if mayHold(e, t) || e.has(callsUnknown|bypassesTypes) {
				l.publish(storage)
			}
			if mayHold(e, t) && !is[*types.Array](t) {
				l.place(l.global(types.NewVar(0, l.marker.pkg, "a "+short(t)+" that "+callee+" has stored", t)), nil)
			}
		}
	}
}
