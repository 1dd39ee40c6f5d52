package gorelease

//reach:edges next
//reach:invariant acyclic()
type Node struct{ next *Node }

func Join(a, b *Node) {
	if a != b && b.next == nil {
		a.next = b
	}
}

// expect: caught
func Link(a, b *Node, ready, done chan int) {
	if a != b && b.next == nil {
		go func() { ready <- 1 }()
		<-done
		a.next = b
	}
}
