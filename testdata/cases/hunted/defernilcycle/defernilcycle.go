package defernilcycle

//reach:edges next
//reach:invariant acyclic()
type Node struct {
	next *Node
	val  int
}

type Span interface {
	//reach:pure
	End()
}

// expect: caught
func Probe(a, b *Node, span Span) (ok bool) {
	defer func() { recover() }()
	if a == nil {
		return false
	}
	saved := a.next
	a.next = b
	defer span.End()
	a.next = saved
	return true
}
