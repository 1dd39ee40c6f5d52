package assertchoice

//reach:edges next
//reach:invariant acyclic()
type Node struct{ next *Node }

var failed bool

// expect: caught
func unlink(n *Node) {
	//reach:assert n.next != nil
	failed = n.next == nil
}

//reach:requires n != nil && n.next != nil
func One(n *Node) {
	unlink(n)
}

func skip(*Node) {}

func Maybe(n *Node, dry bool) {
	step := unlink
	if dry {
		step = skip
	}
	step(n)
}
