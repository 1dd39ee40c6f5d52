package factorypost

//reach:edges kids
//reach:invariant acyclic()
type Node struct{ kids []*Node }

func setter(kids []*Node) func(int, *Node) {
	return func(i int, m *Node) { kids[i] = m }
}

// expect: caught
//
//reach:requires n != nil && len(n.kids) > 0
//reach:ensures result == 1
func Loop(n *Node) int {
	setter(n.kids)(0, n)
	return 0
}
