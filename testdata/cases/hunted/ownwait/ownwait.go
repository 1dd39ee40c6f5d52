package ownwait

import "sync"

//reach:edges next
//reach:invariant acyclic()
type Node struct{ next *Node }

func Join(a, b *Node) {
	if a != b && b.next == nil {
		a.next = b
	}
}

// expect: caught
func Link(a, b *Node, jobs chan *sync.WaitGroup) {
	if a != b && b.next == nil {
		var wg sync.WaitGroup
		wg.Add(1)
		jobs <- &wg
		wg.Wait()
		a.next = b
	}
}
