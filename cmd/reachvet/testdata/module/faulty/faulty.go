// Package faulty can close a cycle.
package faulty

//reach:edges next
//reach:invariant acyclic()
type Node struct{ next *Node }

func (n *Node) Follow(m *Node) {
	n.next = m
}

func (n *Node) Detach() { n.next = nil }
