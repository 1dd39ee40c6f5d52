// Package library uses the models of the standard library.
package library

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"log"
	"maps"
	"slices"
	"sort"
	"strings"
	"sync/atomic"
	"time"
)

//reach:edges deps
//reach:invariant acyclic()
type Task struct {
	name    string
	deps    []*Task
	runs    int64
	touched time.Time
}

//reach:edges kids
//reach:invariant acyclic()
type Dir struct{ kids map[string]*Dir }

var ErrFull = errors.New("full")

func (t *Task) String() string { return t.name }

// expect: proved
//
//reach:ensures elems(t.deps) == old(elems(t.deps))
func (t *Task) Sort() {
	slices.SortFunc(t.deps, func(a, b *Task) int { return cmp.Compare(a.name, b.name) })
}

// expect: proved
//
//reach:ensures forall x, y *Task :: path(x, y) <==> old(path(x, y))
func (t *Task) SortSlice() {
	sort.Slice(t.deps, func(i, j int) bool { return t.deps[i].name < t.deps[j].name })
}

// expect: proved
//
//reach:ensures elems(t.deps) == old(elems(t.deps))
func (t *Task) Reverse() { slices.Reverse(t.deps) }

// expect: proved
//
//reach:ensures elems(t.deps) == old(elems(t.deps)) - {d}
func (t *Task) Drop(d *Task) {
	t.deps = slices.DeleteFunc(t.deps, func(x *Task) bool { return x == d })
}

// expect: proved
//
//reach:ensures subset(old(elems(t.deps)) - {d}, elems(t.deps))
func (t *Task) DropFirst(d *Task) {
	if i := slices.Index(t.deps, d); i >= 0 {
		t.deps = slices.Delete(t.deps, i, i+1)
	}
}

// expect: refuted
//
//reach:ensures !edge(t, d)
func (t *Task) DropFirstOnly(d *Task) {
	if i := slices.Index(t.deps, d); i >= 0 {
		t.deps = slices.Delete(t.deps, i, i+1)
	}
}

// expect: proved
//
//reach:ensures elems(t.deps) == old(elems(t.deps)) - {d}
func (t *Task) FilterNew(d *Task) {
	var kept []*Task
	for _, x := range t.deps {
		if x != d {
			kept = append(kept, x)
		}
	}
	t.deps = kept
}

// expect: proved
func (t *Task) FilterInPlace(name string) {
	kept := t.deps[:0]
	for _, x := range t.deps {
		if x.name != name {
			kept = append(kept, x)
		}
	}
	t.deps = kept
}

// expect: proved
func (t *Task) SwapRemove(i int) {
	last := len(t.deps) - 1
	t.deps[i] = t.deps[last]
	t.deps[last] = nil
	t.deps = t.deps[:last]
}

// expect: proved
//
//reach:requires d != nil && !path(d, t)
//reach:ensures elems(t.deps) == old(elems(t.deps)) + {d}
func (t *Task) Insert(i int, d *Task) { t.deps = slices.Insert(t.deps, i, d) }

// expect: proved
//
//reach:requires t != nil && forall d in elems(ds) :: !path(d, t)
//reach:ensures subset(old(elems(ds)), reach(t))
func (t *Task) AddAll(ds ...*Task) { t.deps = append(t.deps, ds...) }

// expect: proved
//
//reach:requires t != nil && forall d in elems(ds) :: !path(d, t)
func (t *Task) AddEach(ds ...*Task) {
	for _, d := range ds {
		if !slices.Contains(t.deps, d) {
			t.deps = append(t.deps, d)
		}
	}
}

// expect: proved
func (t *Task) Inherit(i int) { t.deps = append(t.deps, t.deps[i].deps...) }

// expect: proved
func (t *Task) Compact() { t.deps = slices.Compact(t.deps) }

// expect: proved
func (t *Task) Copy() *Task { return &Task{name: t.name, deps: append([]*Task(nil), t.deps...)} }

// expect: refuted
func (t *Task) ShallowCopy() *Task { return &Task{name: t.name, deps: t.deps} }

// expect: proved
func (t *Task) Deps() []*Task { return slices.Clone(t.deps) }

// expect: proved
//
//reach:requires d != nil && !path(d, t)
//reach:ensures result == nil <==> old(len(t.deps)) < 10
//reach:ensures result == nil ==> edge(t, d)
func (t *Task) AddLogged(d *Task) error {
	if len(t.deps) >= 10 {
		log.Printf("%v is full: %s", t, strings.ToUpper(d.name))
		return ErrFull
	}
	t.deps = append(t.deps, d)
	fmt.Println("added", d, len(t.deps))
	atomic.AddInt64(&t.runs, 1)
	t.touched = time.Now()
	return nil
}

func (t *Task) All() iter.Seq[*Task] {
	return func(yield func(*Task) bool) {
		for _, d := range t.deps {
			if !yield(d) {
				return
			}
		}
	}
}

// expect: proved
func (t *Task) ClearBelow() {
	for d := range t.All() {
		d.deps = nil
	}
}

// expect: refuted
func (t *Task) LinkBack() {
	for d := range t.All() {
		d.deps = append(d.deps, t)
	}
}

// expect: proved
//
//reach:requires d != nil
//reach:ensures result <==> edge(t, d)
func (t *Task) Needs(d *Task) bool {
	for x := range slices.Values(t.deps) {
		if x == d {
			return true
		}
	}
	return false
}

// expect: proved
//
//reach:requires d != nil
//reach:ensures result <==> edge(t, d)
func (t *Task) NeedsByIterator(d *Task) bool {
	for x := range t.All() {
		if x == d {
			return true
		}
	}
	return false
}

// expect: proved
func (t *Task) ClearBackward() {
	for _, d := range slices.Backward(t.deps) {
		d.deps = nil
	}
}

// expect: proved
//
//reach:requires t != nil && d != nil
//reach:ensures result <==> path(t, d)
func (t *Task) Reaches(d *Task) bool {
	return t == d || slices.ContainsFunc(t.deps, func(x *Task) bool { return x != nil && x.Reaches(d) })
}

// expect: proved
func (d *Dir) Clone() *Dir { return &Dir{kids: maps.Clone(d.kids)} }

// expect: refuted
func (d *Dir) Merge(from *Dir) { maps.Copy(d.kids, from.kids) }

// expect: proved
//
//reach:ensures !edge(d, k)
func (d *Dir) Unlink(k *Dir) {
	maps.DeleteFunc(d.kids, func(_ string, v *Dir) bool { return v == k })
}

// expect: proved
//
//reach:ensures !edge(d, k)
func (d *Dir) UnlinkByLoop(k *Dir) {
	for name, v := range d.kids {
		if v == k {
			delete(d.kids, name)
		}
	}
}

// expect: proved
func (d *Dir) Rename(from, to string) {
	if k, ok := d.kids[from]; ok {
		delete(d.kids, from)
		d.kids[to] = k
	}
}

// expect: proved
func (d *Dir) MkdirAll(path string) *Dir {
	for _, name := range strings.Split(path, "/") {
		if d.kids == nil {
			d.kids = map[string]*Dir{}
		}
		if d.kids[name] == nil {
			d.kids[name] = &Dir{}
		}
		d = d.kids[name]
	}
	return d
}

// expect: proved
func (d *Dir) DropFirst() {
	if names := slices.Sorted(maps.Keys(d.kids)); len(names) > 0 {
		delete(d.kids, names[0])
	}
}

// expect: proved
func (d *Dir) DropByPrefix(prefix string) {
	for name := range strings.SplitSeq(prefix, ",") {
		delete(d.kids, name)
	}
}
