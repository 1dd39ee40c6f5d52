package memory

import (
	"go/types"
	"slices"
	"strings"

	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
	"github.com/reachvet/reachvet/ssaenc/internal/effects"
)

// LossOf returns what code with the given effects may change of what the function uses.
// unknown is the Unknown of the forgotten values.
func (l *Machine) LossOf(e *effects.Effects, unknown string) heap.Loss {
	loss := heap.Loss{Cells: map[*heap.Cell]heap.Extent{}, Grown: map[*logic.Sort]heap.Types{}, Unknown: unknown}
	everything := e.Has(effects.CallsUnknown | effects.BypassesTypes)
	for _, r := range l.Roots {
		if r.Sort != nil && (everything || e.Allocs.Meet(l.Aliases(r.Key(), r.Typ)...)) {
			loss.Grown[r.Sort] |= r.bit()
		}
	}
	for _, p := range l.Places {
		switch grown := loss.Grown[p.Root.Sort]&p.Root.bit() != 0; {
		case !p.Inner && (everything || e.Writes.Meet(p.Keys...)), l.isElsewhere(p) && effects.MayHold(e, p.Typ):
			loss.Cells[p.Cell] = heap.Lost
		case grown && (p.Inner || e.Inits.Meet(p.Keys...)):
			loss.Cells[p.Cell] = heap.Initialised
		}
	}
	return loss
}

// Forget takes a step in which loss is lost. If why is not empty, a failure may be put down to it.
func (l *Machine) Forget(loss heap.Loss, why string) {
	if l.At == nil || loss.Empty() {
		return
	}
	l.Inventions++
	before, after := l.At.State, l.At.State.Forget(l.At.Guard, loss)
	var lost []string
	for _, p := range l.Places {
		if loss.Cells[p.Cell] != heap.Kept && !p.Inner && !l.isElsewhere(p) && !slices.Contains(lost, p.describe()) {
			lost = append(lost, p.describe())
		}
	}
	if why != "" && len(lost) > 0 {
		l.Emit(&heap.Instr{Op: heap.Cut, Reason: heap.Forgotten, Text: why, Lost: strings.Join(lost, ", "), After: after})
	}
	l.Step(after, nil)
	if len(loss.Grown) > 0 {
		l.assumeNesting()
	}
	for _, f := range l.families {
		if grown := loss.Grown[f.Sort]; grown != 0 {
			l.Assume(logic.ForAll(f.Sort, func(x term) term {
				made := f.among(func(t types.Type) bool { return grown&f.bit(t) != 0 }, x)
				return logic.Implies(l.At.State.Alive(x), logic.Or(before.Alive(x), made))
			}))
		}
	}
	for _, p := range l.Places {
		if loss.Cells[p.Cell] != heap.Kept && l.HoldsEdgeStorage(p) {
			l.At.Owned = false
		}
	}
	l.AssumeKeys(func(c *heap.Cell) bool { return loss.Cells[c] != heap.Kept })
	if loss.Region != nil {
		l.keepFrameStorage(before, loss)
	}
}

func (p *Place) describe() string {
	if len(p.path) == 0 && p.Root.Kind == ElementRoot {
		return "any []" + p.Cell.Name
	}
	return p.Cell.Name
}

// Confine limits a loss to what code whose footprint is region can do to nodes.
func (l *Machine) Confine(loss heap.Loss, region *heap.Domain) heap.Loss {
	loss.Region = region
	for _, p := range l.Places {
		if loss.Cells[p.Cell] == heap.Lost && p.Root.Kind == ObjectRoot && l.IsNode(p.Root.Typ) && p.Root.Sort != region.Sort {
			loss.Cells[p.Cell] = heap.Initialised
		}
	}
	return loss
}

// keepFrameStorage says that the edge slices and maps of the nodes outside the region of a loss are as they were.
func (l *Machine) keepFrameStorage(before *heap.State, loss heap.Loss) {
	for _, s := range l.Slots {
		if loss.Cells[s.Storage] != heap.Lost {
			continue
		}
		x := logic.NewVar(s.Place.Root.Sort)
		outside := l.Exists(before, s.Place.Root, x)
		if x.Sort == loss.Region.Sort {
			outside = logic.And(outside, logic.Not(loss.Region.Contains(x)))
		}
		keys := logic.NewVars(s.Storage.Args[1:])
		args := append([]term{before.Read(s.Field, x)[0]}, keys...)
		now, then := l.At.State.Read(s.Storage, args...), before.Read(s.Storage, args...)
		for i := range now {
			l.Assume(logic.Bind(append([]term{x}, keys...), logic.Implies(outside, logic.Eq(now[i], then[i]))))
		}
	}
}
