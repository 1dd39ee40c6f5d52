package librecoverlog

import "cases/hunted/librecoverlog/lib"

//reach:edges next
//reach:invariant acyclic()
type Node struct{ next *Node }

// expect: caught
func TryLink(a, b *Node) {
	lib.Safely(func() {
		old := a.next
		a.next = b
		if a == b {
			panic("cycle")
		}
		a.next = old
	})
}
