package footcond

import (
	"sync"
)

//reach:edges next
type Node struct {
	next *Node
	val  int
}

var (
	mu    sync.Mutex
	cond  = sync.NewCond(&mu)
	ready bool
)

//reach:footprint {n}
//reach:requires n != nil
func Fill(n, m *Node) {
	mu.Lock()
	n.next = m
	ready = true
	cond.Broadcast()
	mu.Unlock()
}

// expect: caught
//
//reach:footprint {n}
//reach:requires n != nil
//reach:ensures result == nil
func Await(n *Node) *Node {
	mu.Lock()
	defer mu.Unlock()
	n.next, ready = nil, false
	for !ready {
		cond.Wait()
	}
	return n.next
}
