// Package callers has callers with no contract of their own.
package callers

//reach:edges next
type Node struct{ next *Node }

//reach:requires a != nil && b != nil && !path(b, a)
//reach:ensures a.next == b
func Link(a, b *Node) { a.next = b }

func Surely(a, b *Node) {
	Link(a, b)
	Link(b, a)
}

func Perhaps(a, b *Node) { Link(a, b) }

func Never() { Link(new(Node), new(Node)) }
