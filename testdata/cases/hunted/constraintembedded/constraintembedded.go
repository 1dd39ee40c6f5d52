package constraintembedded

import "cases/hunted/constraintembedded/lib"

//reach:edges Next
//reach:invariant acyclic()
type Node struct{ lib.Link[Node] }

//reach:requires b != nil
func Chain[L interface{ SetNext(*Node) }](a L, b *Node) {
	a.SetNext(b)
}

// expect: caught
//
//reach:requires a != nil && b != nil
func Link(a, b *Node) {
	Chain(a, b)
}
