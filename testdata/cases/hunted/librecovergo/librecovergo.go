package librecovergo

import "cases/hunted/librecovergo/lib"

//reach:edges next
//reach:invariant acyclic()
type Node struct{ next *Node }

// expect: caught
func TryLink(a, b *Node) {
	lib.Isolated(func() {
		old := a.next
		a.next = b
		if a == b {
			panic("cycle")
		}
		a.next = old
	})
}
