package factoryslice

//reach:edges kids
//reach:invariant acyclic()
type Node struct{ kids []*Node }

func setter(kids []*Node) func(int, *Node) {
	return func(i int, m *Node) { kids[i] = m }
}

// expect: caught
func Replace(n, m *Node) {
	set := setter(n.kids)
	set(0, m)
}
