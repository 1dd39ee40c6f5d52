package ssaenc

import (
	"maps"
	"slices"

	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
)

// changes is what a loop is known to change. All else is kept across it.
//
// A cell is not lost as a whole if each write to it lands on an object that was fixed before the
// loop, or on one that the loop allocated. A variable counts as such if all its values do:
//
//	for ... { out = append(out, x) }   // writes the array that out had before, and new ones
type changes struct {
	*lowering
	vars map[*variable]bool
	// homes holds what a variable that points to fields may point to.
	homes  map[*variable]pointer
	loss   heap.Loss
	points map[*heap.Cell][]term
	// disowns reports that ownership is not evident after a round, and so is an invariant.
	disowns bool
	// origins stands for the leaves that forget gives new values, from one attempt to the next.
	origins map[leafID]*leafOrigin

	// These belong to the present attempt.
	age     int
	symbols map[logic.Key]*leafOrigin
	intact  []*privacy
	hidden  []*variable // not exposed
	racy    *Effects
}

// A leafID names a leaf of a variable, or of a cell at a fixed object.
type leafID struct {
	variable *variable
	cell     *heap.Cell
	at       logic.Key
	leaf     int
}

type leafOrigin struct {
	privacy
	// before and after give its value before the loop and after a round; head is that at the loop's head.
	before, head term
	after        func(*point) term
	// fixed lists the objects from before the loop that it may be, unless it is wild.
	fixed []term
	wild  bool
}

func newChanges(l *lowering) *changes {
	return &changes{
		lowering: l, vars: map[*variable]bool{}, homes: map[*variable]pointer{}, points: map[*heap.Cell][]term{}, origins: map[leafID]*leafOrigin{},
		loss: heap.Loss{Cells: map[*heap.Cell]heap.Extent{}, Grown: map[*logic.Sort]heap.Types{}},
	}
}

func (c *changes) writes(cell *heap.Cell) bool {
	return c.loss.Cells[cell] != heap.Kept || len(c.points[cell]) > 0
}

// rewrites reports whether the loop may overwrite the container that it ranges over.
func (c *changes) rewrites(r *round) bool {
	v, t := r.container()
	if v == nil {
		return false
	}
	cell, storage := c.storageOf(v, t)
	if cell == nil || c.loss.Cells[cell] == heap.Lost {
		return cell != nil
	}
	// An array that is private to the function is not one that it has read from the heap.
	return slices.ContainsFunc(c.points[cell], func(at term) bool {
		return logic.Eq(at, storage).Op != logic.OpFalse && (c.isPrivate(at) == c.isPrivate(storage) || c.isBorrowed(at) || c.isBorrowed(storage))
	})
}

// forget makes the present point the loop's head.
func (c *changes) forget() {
	l, before := c.lowering, c.at.when(logic.True)
	c.age, c.symbols, c.racy = l.prog.Sig.Age, map[logic.Key]*leafOrigin{}, l.racy
	l.prog.Sig.Age++
	loss := heap.Loss{Cells: maps.Clone(c.loss.Cells), Grown: maps.Clone(c.loss.Grown)}
	if l.footprint != nil && l.muted == 0 {
		loss = l.confine(loss, l.footprint.domain)
	}
	// Who holds the storage is asked before anything is forgotten, while that is still evident.
	holders := map[*heap.Cell][]map[*heap.Slot]term{}
	for _, p := range l.places {
		for _, at := range c.points[p.cell] {
			if p.root.kind != objectRoot {
				holders[p.cell] = append(holders[p.cell], l.holdersOf(p, at))
			}
		}
	}
	owned := l.at.owned
	l.forget(loss, "")
	for _, p := range l.places {
		for i, at := range c.points[p.cell] {
			if p.root.kind != objectRoot {
				c.forgetAt(p.cell, at, before).Holders = holders[p.cell][i]
			}
		}
	}
	for _, p := range l.places {
		for _, at := range c.points[p.cell] {
			if p.root.kind == objectRoot {
				c.forgetAt(p.cell, at, before)
			}
		}
	}
	c.forgetVariables(before)
	c.assumeOrigins(before)
	l.assumeUnreferenced(before.state)
	l.assumeKeys(func(cell *heap.Cell) bool { return len(c.points[cell]) > 0 })
	if l.at.owned = owned; owned && slices.ContainsFunc(l.places, func(p *place) bool { return c.writes(p.cell) && l.holdsEdgeStorage(p) }) {
		l.assumeOwnership()
	}
	c.intact, c.hidden = nil, slices.DeleteFunc(l.at.variables(), func(v *variable) bool { return v.exposed })
	for _, p := range l.private {
		if !p.find().lost {
			c.intact = append(c.intact, p)
		}
	}
}

func (c *changes) forgetAt(cell *heap.Cell, at term, before *point) *heap.State {
	s := c.at.state
	fresh := s.Arbitrary(cell.Name, cell.Args[1:], cell.Shape)
	if len(cell.Args) > 1 {
		s = s.Update(c.at.guard, cell, at, func(args []term) (term, []term) { return logic.True, heap.Apply(fresh, args[1:]) })
	} else {
		s = s.Store(c.at.guard, cell, []term{at}, heap.Apply(fresh, nil))
		for i, sym := range fresh {
			c.track(leafID{cell: cell, at: at.Key, leaf: i}, before.state.Read(cell, at)[i], sym.At(), func(p *point) term { return p.state.Read(cell, at)[i] })
		}
	}
	c.step(s, nil)
	return s
}

func (c *changes) forgetVariables(before *point) {
	for _, v := range slices.SortedFunc(maps.Keys(c.vars), func(a, b *variable) int { return a.order - b.order }) {
		if v.typ == nil {
			sym := c.prog.Sig.Func(v.name, v.sorts, logic.Bool)
			c.at.set(v, set(sym.At))
			continue
		}
		fresh := c.onlyAt(c.invent(v.name, "", v.typ), func(a address) bool { return slices.ContainsFunc(c.homes[v], a.sameHome) })
		c.at.set(v, fresh)
		c.exposeUntracked(before.get(v))
		for i, head := range references(fresh) {
			c.track(leafID{variable: v, leaf: i}, references(before.get(v))[i], head, func(p *point) term { return references(p.get(v))[i] })
		}
	}
}

// exposeUntracked gives up on the nodes in those parts of v that references does not return.
func (c *changes) exposeUntracked(v value) {
	switch v := v.(type) {
	case scalar:
	case record:
		for _, field := range v {
			c.exposeUntracked(field)
		}
	default:
		c.expose(v)
	}
}

// references returns the leaves of v that may name an object, array or map.
func references(v value) (leaves []term) {
	switch v := v.(type) {
	case scalar:
		return []term{v.term}
	case slice:
		return []term{v.arr}
	case record:
		for _, field := range v {
			leaves = append(leaves, references(field)...)
		}
	}
	return leaves
}

func (c *changes) track(id leafID, before, head term, after func(*point) term) {
	if !c.prog.IsAllocated(head.Sort) {
		return
	}
	o := c.origins[id]
	if o == nil {
		o = new(leafOrigin)
		c.origins[id] = o
	}
	o.before, o.head, o.after, c.symbols[head.Key] = before, head, after, o
	c.private[head.Key], c.heads[head.Key] = &o.privacy, o
	c.share(o, before)
}

// share records that the leaf may be v, and so is private only if that is.
func (c *changes) share(o *leafOrigin, v term) {
	sources(v, nothing, func(t term) {
		if p := c.private[t.Key]; p != nil {
			o.unite(p)
		} else {
			o.find().lost = true
		}
	})
}

func (c *changes) sortedOrigins() []*leafOrigin {
	return slices.SortedFunc(maps.Values(c.symbols), func(a, b *leafOrigin) int { return a.head.Sym.ID - b.head.Sym.ID })
}

// assumeOrigins says that each leaf that is not wild is one of its fixed objects, or new.
func (c *changes) assumeOrigins(before *point) {
	for _, o := range c.sortedOrigins() {
		if !o.wild {
			known := logic.Not(before.state.Alive(o.head))
			for _, x := range append(slices.Clip(o.fixed), o.before) {
				known = logic.Or(known, logic.Eq(o.head, x))
			}
			c.assume(known)
		}
	}
}

// resolve returns the objects from before the loop that x may be, and whether it may be a new one or any.
func (c *changes) resolve(x term) (fixed []term, isNew, wild bool) {
	var expander logic.Expander
	var visit func(t term)
	visit = func(t term) {
		switch o := c.symbols[t.Key]; {
		case t.Age <= c.age:
			fixed = appendNew(fixed, t)
		case o != nil:
			fixed, isNew, wild = appendNew(fixed, append(slices.Clip(o.fixed), o.before)...), true, wild || o.wild
		case c.heads[t.Key] != nil: // of an inner loop
			inner := c.heads[t.Key]
			isNew, wild = true, wild || inner.wild
			for _, u := range append(slices.Clip(inner.fixed), inner.before) {
				sources(u, func(u term) bool { return u.Age <= c.age }, visit)
			}
		case t.Op == logic.OpApp && t.Sym.New:
			isNew = true
		case t.Op == logic.OpApp && t.Sym.Def != nil:
			sources(expander.Expand(t), func(u term) bool { return u.Age <= c.age }, visit)
		default:
			wild = true
		}
	}
	sources(x, func(u term) bool { return u.Age <= c.age }, visit)
	return fixed, isNew, wild
}

func appendNew(list []term, more ...term) []term {
	for _, t := range more {
		if !t.IsNil() && !slices.ContainsFunc(list, t.Is) {
			list = append(list, t)
		}
	}
	return list
}

// maxPoints is how many fixed objects a loop may write a cell at, before the whole cell counts as written.
const maxPoints = 3

// grow adds what the round from head to back changed, and reports whether that is more than was forgotten.
func (c *changes) grow(head, back *point) (grew bool) {
	if back == nil {
		return false
	}
	for _, v := range back.variables() {
		if head.get(v) != nil && head.vars[v] != back.vars[v] && !c.vars[v] {
			c.vars[v], grew = true, true
		}
		if c.vars[v] {
			c.exposeUntracked(back.get(v))
		}
		if p, ok := back.get(v).(pointer); ok && c.vars[v] {
			for _, a := range slices.Concat(p, head.get(v).(pointer)) {
				if !slices.ContainsFunc(c.homes[v], a.sameHome) {
					c.homes[v], grew = append(c.homes[v], a), true
				}
			}
		}
	}
	if !c.disowns && head.owned && !back.owned {
		c.disowns, grew = true, true
	}
	grew = c.growOrigins(back) || grew
	seen := map[*heap.State]bool{head.state: true}
	for todo := []*heap.State{back.state}; len(todo) > 0; todo = todo[1:] {
		if s := todo[0]; s != nil && !seen[s] {
			seen[s], todo = true, append(todo, s.Prev, s.Other)
			grew = c.growBy(s) || grew
		}
	}
	grew = grew || slices.ContainsFunc(c.hidden, func(v *variable) bool { return v.exposed })
	return grew || c.racy != c.lowering.racy || slices.ContainsFunc(c.intact, func(p *privacy) bool { return p.find().lost })
}

func (c *changes) growOrigins(back *point) (grew bool) {
	for _, o := range c.sortedOrigins() {
		borrowed := o.find().borrowed
		c.share(o, o.after(back))
		fixed, _, wild := c.resolve(o.after(back))
		fixed = slices.DeleteFunc(appendNew(slices.Clip(o.fixed), fixed...), o.before.Is)
		wild = wild || o.wild || len(fixed) > maxPoints
		grew = grew || wild != o.wild || !wild && len(fixed) > len(o.fixed) || borrowed != o.find().borrowed
		o.fixed, o.wild = fixed, wild
	}
	return grew
}

func (c *changes) growBy(s *heap.State) (grew bool) {
	lose := func(cell *heap.Cell, extent heap.Extent) {
		if c.loss.Cells[cell] < extent {
			c.loss.Cells[cell], grew = extent, true
		}
		if extent == heap.Lost {
			delete(c.points, cell)
		}
	}
	for sort, made := range s.Loss.Grown {
		grew = grew || made&^c.loss.Grown[sort] != 0
		c.loss.Grown[sort] |= made
	}
	switch s.Kind {
	case heap.Forget:
		for cell, extent := range s.Loss.Cells {
			lose(cell, extent)
		}
	case heap.Write:
		if s.At == nil || c.loss.Cells[s.Cell] == heap.Lost {
			lose(s.Cell, heap.Lost)
			break
		}
		fixed, isNew, wild := c.resolve(s.At)
		points := appendNew(slices.Clip(c.points[s.Cell]), fixed...)
		if isNew && c.loss.Grown[s.At.Sort] != 0 || s.At.Op == logic.OpApp && s.At.Sym.New && s.At.Age > c.age {
			lose(s.Cell, heap.Initialised)
		}
		grew = grew || len(points) > len(c.points[s.Cell])
		if c.points[s.Cell] = points; wild || len(points) > maxPoints || len(points) > 0 && c.movesStorage(s) {
			lose(s.Cell, heap.Lost)
		}
	case heap.Start, heap.Alloc, heap.Join:
	}
	return grew
}

// movesStorage reports whether the array or map that s writes may change hands in the loop. The graph
// could then not be traced across the loop's head by one write for each fixed object.
func (c *changes) movesStorage(s *heap.State) bool {
	return len(s.Cell.Args) > 1 && !c.isPrivate(s.At) && slices.ContainsFunc(c.storageSlots(s.At.Sort), func(slot *slot) bool {
		return c.loss.Cells[slot.Field] != heap.Kept
	})
}
