// Package values keeps its edges in structs in a slice, and its nodes in a container.
package values

import "slices"

//reach:edges out.to
//reach:invariant acyclic()
type Node struct {
	name string
	out  []arc
}

type arc struct {
	to     *Node
	weight float64
}

type Graph struct {
	nodes  []*Node
	byName map[string]*Node
}

// expect: proved
func NewGraph() *Graph { return &Graph{byName: map[string]*Node{}} }

// expect: proved
func (g *Graph) Add(name string, deps ...*Node) *Node {
	n := &Node{name: name}
	for _, d := range deps {
		n.out = append(n.out, arc{d, 1})
	}
	g.nodes = append(g.nodes, n)
	g.byName[name] = n
	return n
}

// expect: proved
func (g *Graph) Remove(n *Node) {
	delete(g.byName, n.name)
	for _, m := range g.nodes {
		m.out = slices.DeleteFunc(m.out, func(a arc) bool { return a.to == n })
	}
}

// expect: proved
func (n *Node) Scale(by float64) {
	for i := range n.out {
		n.out[i].weight *= by
	}
}

// expect: refuted
func (n *Node) Redirect(i int, m *Node) { n.out[i].to = m }

// expect: proved
func (n *Node) Walk(visit func(*Node)) {
	visit(n)
	for _, a := range n.out {
		a.to.Walk(visit)
	}
}

// expect: proved
func (n *Node) Dismantle() { n.dismantle() }

func (n *Node) dismantle() {
	for _, a := range n.out {
		a.to.dismantle()
	}
	n.out = nil
}
