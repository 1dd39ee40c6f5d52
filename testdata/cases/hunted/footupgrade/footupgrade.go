package footupgrade

import (
	"runtime"
	"sync"
)

//reach:edges next
//reach:invariant acyclic()
type Node struct {
	next *Node
	val  int
}

var mu sync.RWMutex

// expect: caught
//
//reach:footprint {a, b}
//reach:requires a != nil && b != nil && a != b
//reach:ensures b.next == old(b.next) && (a.next == old(a.next) || a.next == b && b.next == nil)
func TryLink(a, b *Node) {
	mu.RLock()
	leaf := b.next == nil
	mu.RUnlock()
	if !leaf {
		return
	}
	runtime.Gosched()
	mu.Lock()
	a.next = b
	mu.Unlock()
}
