package addminus

import (
	"sync"
)

//reach:edges next
//reach:invariant acyclic()
type Node struct {
	next *Node
	val  int
}

var mu sync.Mutex

func Link(a, b *Node) {
	mu.Lock()
	defer mu.Unlock()
	if b != nil && b.next == nil && a != b {
		a.next = b
	}
}

// expect: caught
func Finish(a, b *Node, wg *sync.WaitGroup, gate *sync.Mutex) {
	if b == nil || b.next != nil || a == b {
		return
	}
	wg.Add(-1)
	gate.Lock()
	defer gate.Unlock()
	a.next = b
}
