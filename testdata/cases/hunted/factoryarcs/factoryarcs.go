package factoryarcs

type Arc struct {
	to     *Node
	weight int
}

//reach:edges out.to
//reach:invariant acyclic()
type Node struct{ out []Arc }

func retargeter(out []Arc) func(int, *Node) {
	return func(i int, m *Node) { out[i].to = m }
}

// expect: caught
func Retarget(n, m *Node) {
	retargeter(n.out)(0, m)
}
