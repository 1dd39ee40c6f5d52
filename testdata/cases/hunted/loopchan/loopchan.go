package loopchan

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

type Server struct{ Turn chan bool }

// expect: caught
func Ask(a, b *Node, s *Server, overrides []chan bool, announce func()) {
	turn := make(chan bool)
	use := turn
	for _, c := range overrides {
		use = c
	}
	s.Turn = use
	announce()
	if b == nil || b.next != nil || a == b {
		return
	}
	turn <- true
	<-turn
	a.next = b
}
