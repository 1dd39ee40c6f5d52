package boundary

import (
	"go/types"
	"slices"

	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
	"github.com/reachvet/reachvet/ssaenc/internal/effects"
	"github.com/reachvet/reachvet/ssaenc/internal/formula"
	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
	"github.com/reachvet/reachvet/ssaenc/internal/memory"
)

// This file keeps a function off the nodes that it has lent to goroutines.

// Claim gives the task the footprint of a callee. What else that writes, it may write at any time.
func (t *Task) Claim(at *memory.Point, fp *Footprint, e *effects.Effects) {
	if at == nil {
		return
	}
	sort, guard, state := fp.Domain.Sort, at.Guard, at.State
	t.Lent[sort] = memory.Set(func(x ...term) term {
		return logic.And(guard, state.Alive(x[0]), fp.Domain.Contains(x[0]), fp.visible(x[0]))
	}).Union(orNone(t.Lent[sort]))
	t.Writes.Add(e.Apart(fp.covers))
}

func orNone(s memory.Set) memory.Set {
	if s == nil {
		return memory.NoMembers
	}
	return s
}

// covers reports whether a place is in the nodes of the footprint's graph, or is like their edge storage.
func (fp *Footprint) covers(p effects.Place) bool {
	if p.Root == effects.Variable {
		return slices.ContainsFunc(fp.Fields.Family.Members, gotype.Identical(p.Type)) && fp.isNode(p.Type)
	}
	return slices.ContainsFunc(fp.Fields.List, func(s *memory.Slot) bool {
		t := gotype.Under(s.Place.Typ)
		return p.Root == effects.Entries && types.Identical(t, p.Type) ||
			p.Root == effects.Elements && gotype.Is[*types.Slice](t) && types.Identical(gotype.Elem(t), p.Type)
	})
}

// lentOut returns the nodes that running goroutines have been given, and if watched is set those that they read.
func (l *Monitor) lentOut(sort *logic.Sort, watched bool) memory.Set {
	all := memory.Set(memory.NoMembers)
	for _, g := range l.groups {
		if g.Lent[sort] != nil {
			all = all.Union(l.At.Get(g.Lent[sort]).(memory.Set))
		}
		if watched && g.Watched[sort] != nil {
			all = all.Union(l.At.Get(g.Watched[sort]).(memory.Set))
		}
	}
	return all
}

func (l *Monitor) checkNotLent(cond, x term, field string, how memory.Access) {
	if how == memory.Addressing || !l.Known.Lends {
		return
	}
	if t, guard := l.Task, l.At.Guard; t != nil && l.Muted == 0 {
		t.Watched[x.Sort] = orNone(t.Watched[x.Sort]).Union(func(y ...term) term { return logic.And(guard, cond, logic.Eq(y[0], x)) })
	}
	claim := &heap.Claim{Term: logic.Not(logic.And(cond, l.lentOut(x.Sort, how == memory.Writing)(x))), Operands: []heap.Operand{{Text: "the node", Leaves: []term{x}}}}
	l.Check(heap.Exclusion, claim, "use %s of a node that a goroutine still has", field)
}

func (l *Monitor) checkNoneLent(members memory.Set, sort *logic.Sort, callee string) {
	if l.At == nil {
		return
	}
	lent := l.lentOut(sort, true)
	l.Check(heap.Exclusion, formula.Never(sort, 1, "{0} is in both footprints", func(x []term) (term, *heap.Route) {
		return logic.And(members(x[0]), lent(x[0])), nil
	}), "give %s a node that a goroutine still has", callee)
}

// CheckAllJoined checks that no goroutine has a node, for a callee that may touch any.
func (l *Monitor) CheckAllJoined(callee string) {
	for _, r := range l.Roots {
		if l.IsNodeRoot(r) {
			l.checkNoneLent(func(x ...term) term { return logic.NotNil(x[0]) }, r.Sort, callee)
		}
	}
}

// CheckJoined checks that a function that waits has waited for all, since its callers take it so.
func (l *Monitor) CheckJoined() {
	if !l.Of(l.Target.Fn, nil).Has(effects.Lends) {
		l.CheckAllJoined("its caller")
	}
}

// Observe returns s at the present point, without the nodes that goroutines have and may be changing.
func (l *Monitor) Observe(s *formula.Scope) *formula.Scope {
	s = s.In(l.At.State)
	for _, r := range l.Roots {
		if !l.IsNodeRoot(r) || l.lentOut(r.Sort, false)(logic.Elem(r.Sort, 1)).Op == logic.OpFalse {
			continue
		}
		lent, outer := l.lentOut(r.Sort, false), s.Region
		loss := heap.Loss{Cells: map[*heap.Cell]heap.Extent{}, Region: l.Prog.Restrict(outer(r.Sort), lent.Has, s.State)}
		for _, p := range l.Places {
			if p.Root == r && !p.Inner || p.Root.Sort != nil && len(l.StorageSlots(p.Root.Sort)) > 0 {
				loss.Cells[p.Cell] = heap.Lost
			}
		}
		l.Emit(&heap.Instr{Op: heap.Cut, Reason: heap.Interference, Text: "a goroutine is running"})
		s.State = s.State.Forget(l.At.Guard, loss)
		rest := l.Prog.Restrict(outer(r.Sort), func(x term) term { return logic.Not(lent(x)) }, nil)
		s.Region = func(sort *logic.Sort) *heap.Domain {
			if sort == r.Sort && l.Footprint != nil {
				return rest
			}
			return outer(sort)
		}
	}
	return s
}
