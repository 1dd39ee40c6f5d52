package calleeptr

//reach:edges next
//reach:invariant acyclic()
type Node struct {
	next *Node
	val  int
}

type Pool struct {
	spare [2]int
	used  int
}

//reach:requires p != nil
//reach:ensures result == nil || result == &p.used
func counter(p *Pool, on bool) *int {
	if on {
		return &p.used
	}
	return nil
}

// expect: caught
func Link(p *Pool, a, b *Node) {
	if p == nil {
		return
	}
	if c := counter(p, true); c != nil {
		*c++
		a.next = b
	}
}
