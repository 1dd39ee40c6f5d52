// Package sharing has edge slices that get a second holder where lowering does not see it happen.
package sharing

//reach:edges deps
//reach:invariant acyclic()
type Task struct{ deps []*Task }

var cache []*Task

// Poke is safe only as long as cache is no task's slice.
//
// expect: proved
func Poke(t *Task) { cache[0] = t }

func remember(t *Task) { cache = t.deps }

// expect: rejected
func ByCallee(t *Task) { remember(t) }

// expect: proved
//
//reach:requires len(s) > 0
func stash(s []*Task) { cache = s }

// expect: rejected
//
//reach:requires t != nil && len(t.deps) > 0
func ByContract(t *Task) { stash(t.deps) }

func rememberLater(t *Task, n int) {
	if n == 1 {
		cache = t.deps
	} else {
		rememberLater(t, n-1)
	}
}

// expect: rejected
func ByRecursion(t *Task) { rememberLater(t, 2) }

func fill(s []*Task, t *Task) { s[0] = t }

var filler = fill

// expect: rejected
func ByFuncValue(t *Task) { filler(t.deps, t) }

// expect: rejected
func ByGoroutine(t *Task) { go fill(t.deps, t) }

// expect: rejected
func ByBuiltinGoroutine(t *Task) { go copy(t.deps, []*Task{t}) }

// A Plan lists tasks in a slice of its own.
type Plan struct{ order []*Task }

// expect: proved
func (p *Plan) Add(t *Task) {
	var visit func(t *Task)
	visit = func(t *Task) {
		for _, d := range t.deps {
			visit(d)
		}
		p.order = append(p.order, t)
	}
	visit(t)
}
