package ssaenc

import (
	"go/types"
	"slices"
	"strings"

	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
)

// lossOf returns what code with the given effects may change of what the function uses.
// unknown is the Unknown of the forgotten values.
func (l *lowering) lossOf(e *Effects, unknown string) heap.Loss {
	loss := heap.Loss{Cells: map[*heap.Cell]heap.Extent{}, Grown: map[*logic.Sort]heap.Types{}, Unknown: unknown}
	everything := e.has(callsUnknown | bypassesTypes)
	for _, r := range l.roots {
		if r.sort != nil && (everything || e.Allocs.meet(l.aliases(r.key(), r.typ)...)) {
			loss.Grown[r.sort] |= r.bit()
		}
	}
	for _, p := range l.places {
		switch grown := loss.Grown[p.root.sort]&p.root.bit() != 0; {
		case !p.inner && (everything || e.Writes.meet(p.keys...)), l.isElsewhere(p) && mayHold(e, p.typ):
			loss.Cells[p.cell] = heap.Lost
		case grown && (p.inner || e.Inits.meet(p.keys...)):
			loss.Cells[p.cell] = heap.Initialised
		}
	}
	return loss
}

// forget takes a step in which loss is lost. If why is not empty, a failure may be put down to it.
func (l *lowering) forget(loss heap.Loss, why string) {
	if l.at == nil || loss.Empty() {
		return
	}
	l.inventions++
	before, after := l.at.state, l.at.state.Forget(l.at.guard, loss)
	var lost []string
	for _, p := range l.places {
		if loss.Cells[p.cell] != heap.Kept && !p.inner && !l.isElsewhere(p) && !slices.Contains(lost, p.describe()) {
			lost = append(lost, p.describe())
		}
	}
	if why != "" && len(lost) > 0 {
		l.emit(&heap.Instr{Op: heap.Cut, Reason: heap.Forgotten, Text: why, Lost: strings.Join(lost, ", "), After: after})
	}
	l.step(after, nil)
	if len(loss.Grown) > 0 {
		l.assumeNesting()
	}
	for _, f := range l.families {
		if grown := loss.Grown[f.sort]; grown != 0 {
			l.assume(logic.ForAll(f.sort, func(x term) term {
				made := f.among(func(t types.Type) bool { return grown&f.bit(t) != 0 }, x)
				return logic.Implies(l.at.state.Alive(x), logic.Or(before.Alive(x), made))
			}))
		}
	}
	for _, p := range l.places {
		if loss.Cells[p.cell] != heap.Kept && l.holdsEdgeStorage(p) {
			l.at.owned = false
		}
	}
	l.assumeKeys(func(c *heap.Cell) bool { return loss.Cells[c] != heap.Kept })
	if loss.Region != nil {
		l.keepFrameStorage(before, loss)
	}
}

func (p *place) describe() string {
	if len(p.path) == 0 && p.root.kind == elementRoot {
		return "any []" + p.cell.Name
	}
	return p.cell.Name
}

// confine limits a loss to what code whose footprint is region can do to nodes.
func (l *lowering) confine(loss heap.Loss, region *heap.Domain) heap.Loss {
	loss.Region = region
	for _, p := range l.places {
		if loss.Cells[p.cell] == heap.Lost && p.root.kind == objectRoot && l.isNode(p.root.typ) && p.root.sort != region.Sort {
			loss.Cells[p.cell] = heap.Initialised
		}
	}
	return loss
}

// keepFrameStorage says that the edge slices and maps of the nodes outside the region of a loss are as they were.
func (l *lowering) keepFrameStorage(before *heap.State, loss heap.Loss) {
	for _, s := range l.slots {
		if loss.Cells[s.Storage] != heap.Lost {
			continue
		}
		x := logic.NewVar(s.field.root.sort)
		outside := l.exists(before, s.field.root, x)
		if x.Sort == loss.Region.Sort {
			outside = logic.And(outside, logic.Not(loss.Region.Contains(x)))
		}
		keys := logic.NewVars(s.Storage.Args[1:])
		args := append([]term{before.Read(s.Field, x)[0]}, keys...)
		now, then := l.at.state.Read(s.Storage, args...), before.Read(s.Storage, args...)
		for i := range now {
			l.assume(logic.Bind(append([]term{x}, keys...), logic.Implies(outside, logic.Eq(now[i], then[i]))))
		}
	}
}
