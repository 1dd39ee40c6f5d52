package core

//reach:edges kids
//reach:invariant acyclic()
type Node struct{ kids []*Node }

func New() *Node { return &Node{kids: []*Node{nil}} }

func (n *Node) Kid() *Node { return n.kids[0] }

var Obs interface{ Changed([]*Node) }

func notify(s []*Node) { Obs.Changed(s) }

func (n *Node) Touch() { notify(n.kids) }
