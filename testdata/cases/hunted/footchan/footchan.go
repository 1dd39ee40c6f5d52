package footchan

//reach:edges next
type Node struct {
	next *Node
	val  int
}

// expect: caught
//
//reach:footprint dag {n}
//reach:requires n != nil && n.next == nil
//reach:ensures n.next == nil
func Process(n *Node, work chan<- *Node, done <-chan bool) {
	work <- n
	<-done
}
