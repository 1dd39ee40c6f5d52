package rangenilarray

//reach:edges kids
type Node struct {
	kids [2]*Node
}

// expect: caught
//
//reach:ensures result > 0 ==> n != nil
func Slots(n *Node) int {
	c := 0
	for range n.kids {
		c++
	}
	return c
}
