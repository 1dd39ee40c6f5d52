package ssaenc

import (
	"go/types"
	"slices"
	"strings"

	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
)

// This file keeps a function off the nodes that it has lent to goroutines.

// claim gives the task the footprint of a callee. What else that writes, it may write at any time.
func (t *task) claim(at *point, fp *footprint, e *Effects) {
	if at == nil {
		return
	}
	sort, guard, state := fp.domain.Sort, at.guard, at.state
	t.lent[sort] = set(func(x ...term) term { return logic.And(guard, state.Alive(x[0]), fp.domain.Contains(x[0])) }).union(orNone(t.lent[sort]))
	t.writes.Writes.add(slices.DeleteFunc(slices.Clone(e.Writes), fp.covers)...)
}

func orNone(s set) set {
	if s == nil {
		return noMembers
	}
	return s
}

// covers reports whether the key names only what lies in the footprint's nodes.
func (fp *footprint) covers(key Key) bool {
	for _, t := range fp.fields.family.members {
		if strings.HasPrefix(string(key), "field "+erased(t)+" ") || key == variableKey(t) {
			return true
		}
	}
	return slices.ContainsFunc(fp.fields.slots, func(s *slot) bool {
		return s.Storage != nil && !is[*types.Array](s.field.typ) && key == storageKey(s.field.typ)
	})
}

// lentOut returns the nodes that running goroutines have been given, and if watched is set those that they read.
func (l *lowering) lentOut(sort *logic.Sort, watched bool) set {
	all := set(noMembers)
	for _, g := range l.groups {
		if g.lent[sort] != nil {
			all = all.union(l.at.get(g.lent[sort]).(set))
		}
		if watched && g.watched[sort] != nil {
			all = all.union(l.at.get(g.watched[sort]).(set))
		}
	}
	return all
}

func (l *lowering) checkNotLent(cond, x term, field string, how access) {
	if how == addressing || !l.known.lends {
		return
	}
	if t, guard := l.task, l.at.guard; t != nil && l.muted == 0 {
		t.watched[x.Sort] = orNone(t.watched[x.Sort]).union(func(y ...term) term { return logic.And(guard, cond, logic.Eq(y[0], x)) })
	}
	claim := &heap.Claim{Term: logic.Not(logic.And(cond, l.lentOut(x.Sort, how == writing)(x))), Operands: []heap.Operand{{Text: "the node", Leaves: []term{x}}}}
	l.check(claim, "use %s of a node that a goroutine still has", field)
}

func (l *lowering) checkNoneLent(members set, sort *logic.Sort, callee string) {
	if l.at == nil {
		return
	}
	lent := l.lentOut(sort, true)
	l.check(never(sort, 1, "{0} is in both footprints", func(x []term) (term, *heap.Route) {
		return logic.And(members(x[0]), lent(x[0])), nil
	}), "give %s a node that a goroutine still has", callee)
}

// checkAllJoined checks that no goroutine has a node, for a callee that may touch any.
func (l *lowering) checkAllJoined(callee string) {
	for _, r := range l.roots {
		if l.isNodeRoot(r) {
			l.checkNoneLent(func(x ...term) term { return logic.NotNil(x[0]) }, r.sort, callee)
		}
	}
}

// checkJoined checks that a function that waits has waited for all, since its callers take it so.
func (l *lowering) checkJoined() {
	if !l.effects[l.target.fn].has(lends) {
		l.checkAllJoined("its caller")
	}
}

// observe returns s at the present point, without the nodes that goroutines have and may be changing.
func (l *lowering) observe(s *scope) *scope {
	s = s.in(l.at.state)
	for _, r := range l.roots {
		if !l.isNodeRoot(r) || l.lentOut(r.sort, false)(logic.Elem(r.sort, 1)).Op == logic.OpFalse {
			continue
		}
		lent, outer := l.lentOut(r.sort, false), s.region
		loss := heap.Loss{Cells: map[*heap.Cell]heap.Extent{}, Region: l.prog.Restrict(outer(r.sort), lent.has, s.state)}
		for _, p := range l.places {
			if p.root == r && !p.inner || p.root.sort != nil && len(l.storageSlots(p.root.sort)) > 0 {
				loss.Cells[p.cell] = heap.Lost
			}
		}
		l.emit(&heap.Instr{Op: heap.Cut, Reason: heap.Interference, Text: "a goroutine is running"})
		s.state = s.state.Forget(l.at.guard, loss)
		rest := l.prog.Restrict(outer(r.sort), func(x term) term { return logic.Not(lent(x)) }, nil)
		s.region = func(sort *logic.Sort) *heap.Domain {
			if sort == r.sort && l.footprint != nil {
				return rest
			}
			return outer(sort)
		}
	}
	return s
}
