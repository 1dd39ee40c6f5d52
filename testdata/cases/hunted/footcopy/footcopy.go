package footcopy

//reach:edges next
type Node struct {
	next *Node
	data [2]int
}

// expect: caught
//
//reach:footprint {a}
//reach:requires a != nil
func Do(a *Node, dst []int) {
	copy(dst, a.data[:])
}

func Data(n *Node) []int {
	return n.data[:]
}
