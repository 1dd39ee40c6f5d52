package varpairnode

//reach:edges next
//reach:invariant acyclic()
type Node struct{ next *Node }

func link(a, b *Node) bool { a.next = b; return true }

// expect: caught
func Push(a, b *Node) {
	if a == nil || b == nil || a == b || a.next != nil || b.next != nil {
		return
	}
	var rest, ok = a.next, link(a, b)
	if ok {
		b.next = rest
	}
}
