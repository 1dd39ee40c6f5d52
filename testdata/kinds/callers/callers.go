// Package callers has callers without contracts.
package callers

//reach:edges deps
type Task struct{ deps []*Task }

// expect: proved
//
//reach:requires t != nil && !path(d, t)
//reach:preserves acyclic()
func (t *Task) Add(d *Task) { t.deps = append(t.deps, d) }

// expect: refuted
func Both(a, b *Task) {
	a.Add(b)
	b.Add(a)
}

// expect: refuted
func Itself() {
	a := &Task{}
	a.Add(a)
}

func Perhaps(a, b *Task) { a.Add(b) }

func Chain(ts []*Task) {
	for i := 1; i < len(ts); i++ {
		ts[i].Add(ts[i-1])
	}
}
