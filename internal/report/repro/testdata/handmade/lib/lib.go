// Package lib has nodes whose fields a test in another package cannot name.
package lib

//reach:edges next
//reach:invariant acyclic()
type Item struct {
	next *Item
	rank int
}

type List struct {
	root Item
}

type Pair struct{ first *Item }

func (l *List) Front() *Item { return l.root.next }
func (p Pair) First() *Item  { return p.first }

func Link(a, b *Item) { a.next = b }

type key int
