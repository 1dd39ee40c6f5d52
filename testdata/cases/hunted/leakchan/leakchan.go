package leakchan

//reach:edges next
//reach:invariant acyclic()
type Node struct{ next *Node }

func Join(a, b *Node) {
	if a != b && b.next == nil {
		a.next = b
	}
}

// expect: caught
func Link(a, b *Node, out chan chan int) {
	c := make(chan int)
	go func() { out <- c }()
	if a != b && b.next == nil {
		c <- 1
		<-c
		a.next = b
	}
}
