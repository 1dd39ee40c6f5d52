package footdeepequal

import "reflect"

//reach:edges Next
type Node struct {
	Next *Node
	V    int
}

// expect: caught
//
//reach:footprint {a}
//reach:requires a != nil && b != nil && a != b
func F(a, b *Node) bool {
	return reflect.DeepEqual(a, b)
}
