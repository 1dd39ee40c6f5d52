// Package loose has writes to edge storage that look like writes to a slice or map of the function's own.
package loose

import (
	"maps"
	"slices"
	"sort"
)

//reach:edges deps named pair
//reach:invariant acyclic()
type Task struct {
	deps  []*Task
	named map[string]*Task
	pair  [2]*Task
}

func (t *Task) list() []*Task { return t.deps }
func same(s []*Task) []*Task  { return s }
func put(p **Task, t *Task)   { *p = t }
func set(s []*Task, t *Task)  { s[0] = t }

type view struct{ tasks []*Task }

func (v view) set(t *Task) { v.tasks[0] = t }

type tasks []*Task

func (s tasks) set(t *Task) { s[0] = t }

// expect: rejected
func FromGetter(t *Task) { t.list()[0] = t }

// expect: rejected
func ThroughIdentity(t *Task) { same(t.deps)[0] = t }

// expect: rejected
func PointerToElement(t *Task) { put(&t.deps[0], t) }

// expect: rejected
func InStruct(t *Task) { view{t.deps}.set(t) }

// expect: rejected
func AsMethodValue(t *Task) {
	f := tasks(t.deps).set
	f(t)
}

// expect: rejected
func InInterface(t *Task) {
	var s interface{ set(*Task) } = tasks(t.deps)
	s.set(t)
}

// expect: rejected
func Asserted(t *Task) { any(t.deps).([]*Task)[0] = t }

// expect: rejected
func Captured(t *Task) {
	s := t.deps
	func() { s[0] = t }()
}

// expect: rejected
func CapturedParameter(t *Task) {
	var s []*Task
	func(from []*Task) { s = from }(t.deps)
	s[0] = t
}

// expect: rejected
func InLocalArray(t *Task) {
	all := [1][]*Task{t.deps}
	for _, s := range all {
		s[0] = t
	}
}

// expect: rejected
func ArrayField(t *Task) { set(t.pair[:], t) }

// expect: rejected
func AppendInPlace(t *Task) { _ = append(t.deps[:0], t) }

// expect: rejected
func Copied(t *Task) { maps.Copy(t.named, map[string]*Task{"": t}) }

// expect: rejected
func Inserted(t *Task) { _ = slices.Insert(t.deps[:0], 0, t) }

// expect: rejected
func ByCallback(t *Task) { apply(set, t) }

func apply(f func([]*Task, *Task), t *Task) { f(t.deps, t) }

// expect: rejected
func ByLiteral(t *Task) { apply(func(s []*Task, t *Task) { s[0] = t }, t) }

// expect: rejected
func ByRangeBody(t *Task) {
	for s := range slices.Chunk(t.deps, 1) {
		s[0] = t
	}
}

// expect: rejected
func Generic(t *Task) { first(t.deps, t) }

func first[T any](s []T, v T) { s[0] = v }

// expect: rejected
func GenericHolder(t *Task) { keep(&kept, t.deps) }

var kept []*Task

func keep[T any](p *T, v T) { *p = v }

// expect: rejected
func PointerToField(t *Task) {
	p := &t.deps
	(*p)[0] = t
}

type planting struct {
	tasks []*Task
	plant *Task
}

func (p planting) Len() int           { return 2 }
func (p planting) Less(i, j int) bool { return true }
func (p planting) Swap(i, j int)      { p.tasks[0] = p.plant }

// expect: rejected
func BySort(t *Task) { sort.Sort(planting{t.deps, t}) }

func (t *Task) lists() func(func([]*Task) bool) {
	return func(yield func([]*Task) bool) { yield(t.deps) }
}

// expect: rejected
func ByIterator(t *Task) {
	for s := range t.lists() {
		s[0] = t
	}
}

// expect: rejected
func Setter(t *Task) interface{ set(*Task) } { return tasks(t.deps) }

type knotting []*Task

func (k knotting) Len() int           { return len(k) }
func (k knotting) Less(i, j int) bool { return true }
func (k knotting) Swap(i, j int)      { k[i], k[j] = k[j], root }

var root *Task

// expect: rejected
func ByUnusualSwap(t *Task) { sort.Sort(knotting(t.deps)) }

func insertBy(insert func([]*Task, int, ...*Task) []*Task, t *Task) { insert(t.deps[:0], 0, t) }

// expect: rejected
func ByLibraryValue(t *Task) { insertBy(slices.Insert[[]*Task], t) }

func (t *Task) chunks(yield func([]*Task) bool) { yield(t.deps) }

// expect: rejected
func Collected(t *Task) { slices.Collect(t.chunks)[0][0] = t }
