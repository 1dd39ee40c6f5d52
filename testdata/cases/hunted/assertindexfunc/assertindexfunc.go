package assertindexfunc

import "slices"

//reach:edges next
//reach:invariant acyclic()
type Node struct{ next *Node }

var failed bool

// expect: caught
func beforeLast(n *Node) bool {
	//reach:assert n.next != nil
	failed = n.next == nil
	return !failed && n.next.next == nil
}

//reach:requires n != nil && n.next != nil
func One(n *Node) bool {
	return beforeLast(n)
}

func Find(ns []*Node) int {
	return slices.IndexFunc(ns, beforeLast)
}
