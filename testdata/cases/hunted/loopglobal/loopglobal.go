package loopglobal

//reach:edges next
//reach:invariant acyclic()
type Node struct {
	next *Node
	val  int
}

var hits, misses int

// expect: caught
func Link(a, b *Node, keys []int) {
	tally := &misses
	for _, k := range keys {
		if k == a.val {
			tally = &hits
		}
	}
	a.next = b
	*tally++
}
