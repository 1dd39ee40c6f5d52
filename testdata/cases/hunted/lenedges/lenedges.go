package lenedges

//reach:edges kids
type Node struct{ kids map[int]*Node }

// expect: caught
//
//reach:footprint {a}
//reach:requires a != nil
func F(a *Node, m map[int]*Node) int {
	_ = a.kids
	return len(m)
}
