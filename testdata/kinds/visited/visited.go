// Package visited has loops that may rewrite the slice that they range over.
package visited

//reach:edges kids
type Node struct{ kids []*Node }

// expect: refuted
//
//reach:requires a != nil && b != nil
func Grows(a, b *Node) {
	//reach:invariant forall x, y in visited() :: x == y
	for i := range a.kids {
		b.kids[i] = nil
	}
}
