package footrelock

import (
	"runtime"
	"sync"
)

//reach:edges next
type Node struct {
	next *Node
	val  int
}

var mu sync.Mutex

//reach:footprint {n}
//reach:requires n != nil
func Reset(n *Node) {
	mu.Lock()
	n.val = 0
	mu.Unlock()
}

// expect: caught
//
//reach:footprint {n}
//reach:requires n != nil
//reach:ensures result == 1
func Mark(n *Node) int {
	mu.Lock()
	n.val = 1
	mu.Unlock()
	runtime.Gosched()
	mu.Lock()
	defer mu.Unlock()
	return n.val
}
