package genericboxed

//reach:edges kids
//reach:invariant acyclic()
type Node struct {
	kids []*Node
}

type list []*Node

func (l list) Set(i int, n *Node) {
	l[i] = n
}

type Setter interface{ Set(int, *Node) }

func view[T Setter](t T) Setter {
	return t
}

// expect: caught
func (n *Node) Editor() Setter {
	return view(list(n.kids))
}
func Put(s Setter, n *Node) {
	s.Set(0, n)
}
