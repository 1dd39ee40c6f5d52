// Package everyday has ordinary code that adds no edge, and so must draw no diagnostic.
package everyday

import (
	"container/heap"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"sort"
	"strings"
	"sync"
	"text/template"
)

//reach:edges deps
//reach:invariant acyclic()
type Task struct {
	Name string
	deps []*Task
	mu   sync.Mutex
}

// expect: proved
func (t *Task) Detach() { t.deps = nil }

// expect: proved
func (t *Task) JSON() ([]byte, error) { return json.Marshal(t) }

type byName []*Task

func (s byName) Len() int           { return len(s) }
func (s byName) Less(i, j int) bool { return s[i].Name < s[j].Name }
func (s byName) Swap(i, j int)      { s[i], s[j] = s[j], s[i] }

// expect: proved
func (t *Task) Sorted() []*Task {
	deps := slices.Clone(t.deps)
	sort.Sort(byName(deps))
	return deps
}

type queue []*Task

func (q queue) Len() int           { return len(q) }
func (q queue) Less(i, j int) bool { return q[i].Name < q[j].Name }
func (q queue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *queue) Push(x any)        { *q = append(*q, x.(*Task)) }
func (q *queue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}

// expect: proved
func (t *Task) First() *Task {
	q := &queue{}
	for _, d := range t.deps {
		heap.Push(q, d)
	}
	return heap.Pop(q).(*Task)
}

// expect: proved
func (t *Task) Print(w io.Writer, depth int) {
	fmt.Fprintf(w, "%s%s\n", strings.Repeat(" ", depth), t.Name)
	for _, d := range t.deps {
		d.Print(w, depth+1)
	}
}

// expect: proved
func (t *Task) Render(w io.Writer, page *template.Template) error { return page.Execute(w, t) }

// expect: proved
func (t *Task) Levels() map[int][]*Task {
	levels := map[int][]*Task{}
	var visit func(*Task, int)
	visit = func(t *Task, depth int) {
		levels[depth] = append(levels[depth], t)
		for _, d := range t.deps {
			visit(d, depth+1)
		}
	}
	visit(t, 0)
	return levels
}

func (t *Task) collect(out *[]*Task) {
	*out = append(*out, t)
	for _, d := range t.deps {
		d.collect(out)
	}
}

// expect: proved
func (t *Task) All() []*Task {
	var out []*Task
	t.collect(&out)
	return out
}

func (t *Task) gather(out []*Task) []*Task {
	for _, d := range t.deps {
		out = d.gather(out)
	}
	return append(out, t)
}

// expect: proved
func (t *Task) Order() []*Task { return t.gather(nil) }

// expect: proved
func Run(t *Task, do func(*Task) error) error {
	var wg sync.WaitGroup
	errs := make([]error, len(t.deps))
	for i, d := range t.deps {
		wg.Go(func() { errs[i] = Run(d, do) })
	}
	wg.Wait()
	return do(t)
}

// expect: proved
func (t *Task) Clone() *Task {
	c := &Task{Name: t.Name}
	c.deps = append(c.deps, t.deps...)
	return c
}

// expect: proved
func (t *Task) Sort() { sort.Sort(byName(t.deps)) }

// expect: proved
func (t *Task) Paths() (all [][]*Task) {
	var walk func(t *Task, path []*Task)
	walk = func(t *Task, path []*Task) {
		path = append(path, t)
		all = append(all, slices.Clone(path))
		for _, d := range t.deps {
			walk(d, path)
		}
	}
	walk(t, nil)
	return all
}
