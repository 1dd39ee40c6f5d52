// Package chain is correct.
package chain

//reach:edges Next
type Node struct{ Next *Node }

//reach:requires a != nil && b != nil && !path(b, a)
//reach:preserves acyclic()
func Link(a, b *Node) { a.Next = b }

//reach:requires a != nil
//reach:ensures a.Next == nil
func Cut(a *Node) { a.Next = nil }
