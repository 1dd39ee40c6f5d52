package elemcmp

//reach:edges next
//reach:invariant acyclic()
type Node struct {
	next *Node
	val  int
}

type Slot struct{ Name string }

// expect: caught
func Link(slots []Slot, s *Slot, a, b *Node) {
	for i := range slots {
		if &slots[i] == s {
			a.next = b
		}
	}
}
