package rangenilcycle

//reach:edges kids
//reach:invariant acyclic()
type Node struct {
	kids [2]*Node
}

// expect: caught
func Reset(n, old *Node) {
	for i := range old.kids {
		if old == nil {
			n.kids[i] = n
		}
	}
}
