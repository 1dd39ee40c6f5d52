// Package dag keeps its edges in maps, behind a lock.
package dag

import (
	"errors"
	"fmt"
	"sort"
	"sync"
)

//reach:edges out
//reach:invariant acyclic()
type Vertex struct {
	ID  string
	out map[string]*Vertex
	in  map[string]*Vertex
}

type Graph struct {
	mu       sync.RWMutex
	vertices map[string]*Vertex
}

var ErrCycle = errors.New("cycle")

// expect: proved
func (g *Graph) AddVertex(id string) (*Vertex, error) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if _, ok := g.vertices[id]; ok {
		return nil, fmt.Errorf("duplicate %q", id)
	}
	v := &Vertex{ID: id, out: make(map[string]*Vertex), in: make(map[string]*Vertex)}
	g.vertices[id] = v
	return v, nil
}

func reaches(from, to *Vertex) bool {
	visited := make(map[*Vertex]struct{})
	queue := []*Vertex{from}
	for len(queue) > 0 {
		cur := queue[0]
		queue = queue[1:]
		if cur == to {
			return true
		}
		if _, ok := visited[cur]; ok {
			continue
		}
		visited[cur] = struct{}{}
		for _, next := range cur.out {
			queue = append(queue, next)
		}
	}
	return false
}

// expect: proved
func (g *Graph) AddEdge(a, b string) error {
	g.mu.Lock()
	defer g.mu.Unlock()
	from, ok := g.vertices[a]
	if !ok {
		return fmt.Errorf("no %q", a)
	}
	to, ok := g.vertices[b]
	if !ok {
		return fmt.Errorf("no %q", b)
	}
	if reaches(to, from) {
		return ErrCycle
	}
	from.out[b] = to
	to.in[a] = from
	return nil
}

// expect: proved
func (g *Graph) AddEdgeClosure(from, to *Vertex) error {
	seen := map[*Vertex]bool{}
	var visit func(v *Vertex) bool
	visit = func(v *Vertex) bool {
		if v == from {
			return true
		}
		if seen[v] {
			return false
		}
		seen[v] = true
		for _, w := range v.out {
			if visit(w) {
				return true
			}
		}
		return false
	}
	if visit(to) {
		return ErrCycle
	}
	from.out[to.ID] = to
	return nil
}

func (v *Vertex) dependsOn(t *Vertex) bool {
	if v == t {
		return true
	}
	for _, w := range v.out {
		if w.dependsOn(t) {
			return true
		}
	}
	return false
}

// expect: proved
func (v *Vertex) Link(w *Vertex) error {
	if w.dependsOn(v) {
		return ErrCycle
	}
	v.out[w.ID] = w
	return nil
}

// expect: proved
func (g *Graph) Remove(id string) {
	g.mu.Lock()
	defer g.mu.Unlock()
	v := g.vertices[id]
	if v == nil {
		return
	}
	for _, p := range v.in {
		delete(p.out, id)
	}
	for _, c := range v.out {
		delete(c.in, id)
	}
	delete(g.vertices, id)
}

// expect: proved
func (g *Graph) Topo() []string {
	g.mu.RLock()
	defer g.mu.RUnlock()
	deg := map[*Vertex]int{}
	var ready []*Vertex
	for _, v := range g.vertices {
		deg[v] = len(v.in)
		if len(v.in) == 0 {
			ready = append(ready, v)
		}
	}
	var order []string
	for len(ready) > 0 {
		sort.Slice(ready, func(i, j int) bool { return ready[i].ID < ready[j].ID })
		v := ready[0]
		ready = ready[1:]
		order = append(order, v.ID)
		for _, w := range v.out {
			if deg[w]--; deg[w] == 0 {
				ready = append(ready, w)
			}
		}
	}
	return order
}

// expect: proved
func (v *Vertex) Bypass(w *Vertex) {
	if v.out[w.ID] != w {
		return
	}
	delete(v.out, w.ID)
	for id, x := range w.out {
		v.out[id] = x
	}
}
