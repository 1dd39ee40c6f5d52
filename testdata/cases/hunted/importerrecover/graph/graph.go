package graph

//reach:edges next
//reach:invariant acyclic()
type Node struct{ next *Node }

func (n *Node) Next() *Node { return n.next }

func Probe(a, b *Node) {
	old := a.next
	a.next = b
	if a == b {
		panic("cycle")
	}
	a.next = old
}
