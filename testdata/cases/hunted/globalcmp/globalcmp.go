package globalcmp

//reach:edges next
//reach:invariant acyclic()
type Node struct {
	next *Node
	val  int
}

type Options struct{ Strict bool }

var Defaults Options

// expect: caught
func Link(a, b *Node, opts *Options) {
	if opts == &Defaults {
		a.next = b
		return
	}
	a.next = nil
}
