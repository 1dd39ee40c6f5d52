package libstrategy

import "cases/hunted/libstrategy/lib"

//reach:edges kids
//reach:invariant acyclic()
type Node struct{ kids []*Node }

// expect: caught
func Replace(n, m *Node) {
	lib.NewEditor[*Node]().Put(n.kids, m)
}
