package footappend

//reach:edges next
type Node struct {
	next *Node
	data [2]int
}

// expect: caught
//
//reach:footprint {a}
//reach:requires a != nil
func Do(a *Node, dst []int) []int {
	return append(dst[:0], a.data[0])
}

func Data(n *Node) []int {
	return n.data[:]
}
