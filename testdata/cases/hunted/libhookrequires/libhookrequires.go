package libhookrequires

import "cases/hunted/libhookrequires/lib"

//reach:edges next
//reach:invariant acyclic()
type Node struct{ next, pending *Node }

//reach:requires n != nil && !path(n.pending, n)
func (n *Node) commit() {
	n.next = n.pending
}

// expect: caught
func Move(n, to *Node) {
	var tx lib.Tx
	n.pending = to
	tx.OnCommit(n.commit)
	tx.Commit()
}
