// Package localtypes calls generic functions that declare types of their own, as package net does.
package localtypes

//reach:edges next
//reach:invariant acyclic()
type Node struct {
	next *Node
	key  int
}

func boxed[T any](v T) T {
	type box struct{ content T }
	var b box
	b.content = v
	return b.content
}

// expect: proved
func (n *Node) Cut(key int) {
	n.next, n.key = nil, boxed(key)
}

// expect: rejected
func (n *Node) Loop() {
	n.next = boxed(n)
}

func linkBoxed[T any](n *Node, v T) T {
	type box struct{ content T }
	b := box{v}
	n.next = n
	return b.content
}

// expect: rejected
func (n *Node) LoopInside() int { return linkBoxed(n, 1) }
