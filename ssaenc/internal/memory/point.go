package memory

import (
	"go/types"
	"maps"
	"slices"

	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
)

// A Variable is a local variable, or something of ours that is kept like one.
type Variable struct {
	Name string
	Typ  types.Type // nil for a set
	Obj  *types.Var
	// Initial, if not nil, is its value until it is first assigned.
	Initial Value
	// Sorts are what a set is of.
	Sorts []*logic.Sort
	Order int
	// Exposed reports that other code may read it, by way of a function literal.
	Exposed bool
}

// An Assignment is a value that a variable was given. Its identity shows whether there was another since.
type Assignment struct{ Value }

// A Point is what holds on some of the paths that lead to a place in the code.
type Point struct {
	conds []term // together, that a run took one of these paths
	Guard term
	State *heap.State
	Vars  map[*Variable]*Assignment
	// Owned reports that every edge slice and map is known to belong to its node alone.
	Owned bool
}

// When returns a copy of p for the runs in which cond holds, or nil if there are none.
func (p *Point) When(cond term) *Point {
	if p == nil {
		return nil
	}
	q := *p
	// A join may find that no run gets to p. A mere copy of p is a point all the same.
	if cond.Op != logic.OpTrue {
		if q.Guard = logic.And(p.Guard, cond); q.Guard.Op == logic.OpFalse {
			return nil
		}
		q.conds = append(slices.Clip(p.conds), cond)
	}
	q.Vars = maps.Clone(p.Vars)
	return &q
}

// Get returns the value of v here.
func (p *Point) Get(v *Variable) Value {
	if a := p.Vars[v]; a != nil {
		return a.Value
	}
	return v.Initial
}

// Set gives v a value from here on.
func (p *Point) Set(v *Variable, to Value) { p.Vars[v] = &Assignment{to} }

// Variables returns the variables that have a value, in the order of their making.
func (p *Point) Variables() []*Variable {
	return slices.SortedFunc(maps.Keys(p.Vars), func(a, b *Variable) int { return a.Order - b.Order })
}

// NewVariable returns a local variable, of the code's or of the lowering's own.
func (l *Machine) NewVariable(name string, t types.Type) *Variable {
	l.VariableCount++
	return &Variable{Name: name, Typ: t, Order: l.VariableCount}
}

func shared(a, b []term) (n int) {
	for n < len(a) && n < len(b) && a[n].Is(b[n]) {
		n++
	}
	return n
}

func (p *Point) join(q *Point, common int) *Point {
	here, there := logic.And(p.conds[common:]...), logic.And(q.conds[common:]...)
	r := &Point{conds: slices.Clip(p.conds[:common]), Vars: p.Vars, Owned: p.Owned && q.Owned}
	if either := logic.Or(here, there); either.Op != logic.OpTrue {
		r.conds = append(r.conds, either)
	}
	r.Guard = logic.And(r.conds...)
	r.State = p.State.JoinWith(r.Guard, here, q.State)
	for v, a := range p.Vars {
		if q.Vars[v] == nil && v.Initial != nil {
			r.Set(v, a.Or(here, v.Initial))
		}
	}
	for v, b := range q.Vars {
		switch a := p.Get(v); {
		case a == nil:
			r.Vars[v] = b
		case p.Vars[v] != b:
			r.Set(v, a.Or(here, b.Value))
		}
	}
	return r
}

// Only does something on the runs in which cond holds.
func (l *Machine) Only(cond term, do func()) {
	if l.At == nil || cond.Op == logic.OpFalse {
		return
	}
	l.Spend(len(l.At.Vars)/2 + l.At.Depth())
	skipped := l.At.When(logic.Not(cond))
	if l.At = l.At.When(cond); l.At != nil {
		do()
	}
	l.At = Join(l.At, skipped)
}

// Join returns the point that any of the points leads to, which it uses up. No run gets to two of them.
func Join(points ...*Point) *Point {
	points = slices.DeleteFunc(slices.Clone(points), func(p *Point) bool { return p == nil })
	// Joining the closest pair first lets the conditions of a diamond cancel.
	for len(points) > 1 {
		best, depth := [2]int{0, 1}, -1
		for i := range points {
			for j := i + 1; j < min(len(points), i+8); j++ {
				if d := shared(points[i].conds, points[j].conds); d > depth {
					best, depth = [2]int{i, j}, d
				}
			}
		}
		points[best[0]] = points[best[0]].join(points[best[1]], depth)
		points = slices.Delete(points, best[1], best[1]+1)
	}
	if len(points) == 0 {
		return nil
	}
	return points[0]
}

// NewFlag returns a variable that is false until it is assigned.
func (l *Machine) NewFlag(name string) *Variable {
	v := l.NewVariable(name, types.Typ[types.Bool])
	v.Initial = Scalar{logic.False}
	return v
}

// Depth returns how many conditions lead to p.
func (p *Point) Depth() int { return len(p.conds) }
