package libcloserequires

import "cases/hunted/libcloserequires/lib"

//reach:edges next
//reach:invariant acyclic()
type Node struct{ next, pending *Node }

//reach:requires n != nil && !path(n.pending, n)
func (n *Node) Close() error {
	n.next = n.pending
	return nil
}

// expect: caught
func Move(n, to *Node) {
	var g lib.Closers
	n.pending = to
	g.Add(n)
	g.CloseAll()
}
