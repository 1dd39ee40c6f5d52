package iterslots

import "iter"

//reach:edges kids
//reach:invariant acyclic()
type Node struct{ kids []*Node }

func slots(kids []*Node, with *Node) iter.Seq[*Node] {
	return func(yield func(*Node) bool) {
		for i, k := range kids {
			kids[i] = with
			if !yield(k) {
				return
			}
		}
	}
}

// expect: caught
func ReplaceAll(n, m *Node) (count int) {
	for range slots(n.kids, m) {
		count++
	}
	return count
}
