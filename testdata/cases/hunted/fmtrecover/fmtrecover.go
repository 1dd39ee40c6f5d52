package fmtrecover

import "fmt"

//reach:edges next
//reach:invariant acyclic()
type Node struct {
	next *Node
	name *string
}

func (n *Node) String() string {
	old := n.next
	n.next = n // marks the node while it is printed
	s := *n.name
	n.next = old
	return s
}

// expect: caught
func Describe(n *Node) string {
	return fmt.Sprint(n)
}
