package valuenode

//reach:edges next
//reach:invariant self.depth >= 0
type Node struct {
	next  *Node
	depth int
}

//reach:requires n != nil
//reach:ensures result >= 0
func (n *Node) Depth() int { return n.depth }

// expect: caught
func Parse(depth int) (Node, error) {
	var n Node
	n.depth = depth
	return n, nil
}
