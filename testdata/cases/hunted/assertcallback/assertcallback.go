package assertcallback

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

func each(ns []*Node, f func(*Node)) {
	for _, n := range ns {
		f(n)
	}
}

func All(ns []*Node) {
	each(ns, unlink)
}
