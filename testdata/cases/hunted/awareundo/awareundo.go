package awareundo

import "cases/hunted/awareundo/lib"

//reach:edges next
//reach:invariant acyclic()
type Node struct{ next *Node }

func New() *Node { return &Node{} }

func (n *Node) Next() *Node { return n.next }

//reach:requires a != nil && !path(b, a)
func Link(a, b *Node) { a.next = b }

// expect: caught
func Cut(n *Node) *lib.Undo[*Node] {
	u := &lib.Undo[*Node]{}
	u.Save(&n.next)
	n.next = nil
	return u
}
