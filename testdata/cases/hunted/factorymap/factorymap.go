package factorymap

//reach:edges deps
//reach:invariant acyclic()
type Node struct{ deps map[string]*Node }

func adder(deps map[string]*Node) func(string, *Node) {
	return func(name string, m *Node) { deps[name] = m }
}

// expect: caught
func Depend(n *Node, name string, m *Node) {
	add := adder(n.deps)
	add(name, m)
}
