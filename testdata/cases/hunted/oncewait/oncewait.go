package oncewait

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
func Link(a, b *Node, ready chan int, once *sync.Once) {
	if a != b && b.next == nil {
		ready <- 1
		once.Do(func() {})
		a.next = b
	}
}
