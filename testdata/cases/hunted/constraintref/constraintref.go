package constraintref

import "cases/hunted/constraintref/lib"

//reach:edges next
//reach:invariant acyclic()
type Node struct{ next *Node }

func Assign[S interface{ Set(*Node) }](slot S, m *Node) {
	slot.Set(m)
}

// expect: caught
func Link(a, b *Node) {
	Assign(lib.Ref[*Node]{P: &a.next}, b)
}
