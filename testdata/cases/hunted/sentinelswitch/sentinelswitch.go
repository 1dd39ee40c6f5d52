package sentinelswitch

//reach:edges next
//reach:invariant acyclic()
type Node struct {
	next *Node
	val  int
}

type Mode struct{ Name string }

var (
	Safe  = Mode{"safe"}
	Force = Mode{"force"}
)

// expect: caught
func Link(a, b *Node, m *Mode) string {
	switch m {
	case &Safe:
		if a != b && b != nil && b.next == nil {
			a.next = b
		}
	case &Force:
		a.next = b
	}
	return m.Name
}
