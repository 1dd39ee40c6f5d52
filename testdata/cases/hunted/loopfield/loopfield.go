package loopfield

//reach:edges next
//reach:invariant acyclic()
type Node struct {
	next *Node
	val  int
}

type Stats struct{ shallow, deep int }

// expect: caught
func Link(s *Stats, a, b *Node) {
	counter := &s.shallow
	for n := b; n != nil; n = n.next {
		counter = &s.deep
	}
	*counter++
	a.next = b
}
