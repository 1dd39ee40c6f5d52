package containsnodes

import "slices"

//reach:edges next
type Node struct {
	next *Node
	v    int
}

// expect: caught
//
//reach:footprint {a}
//reach:requires a != nil
func F(a *Node, all []Node) bool {
	return slices.Contains(all, Node{v: 7})
}
