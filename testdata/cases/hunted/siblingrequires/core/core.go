package core

//reach:edges next
//reach:invariant acyclic()
type Node struct{ next *Node }

func New() *Node { return &Node{} }

func (n *Node) Next() *Node { return n.next }

//reach:requires a != nil && !path(b, a)
func Link(a, b *Node) { a.next = b }
