package footstring

//reach:edges next
type Node struct {
	next *Node
	name [2]byte
}

// expect: caught
//
//reach:footprint {a}
//reach:requires a != nil
func Label(a *Node, s []byte) string {
	a.next = nil
	return string(s)
}
func Name(n *Node) []byte {
	return n.name[:]
}
