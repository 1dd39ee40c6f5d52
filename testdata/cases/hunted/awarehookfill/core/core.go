package core

//reach:edges kids
//reach:invariant acyclic()
type Node struct{ kids []*Node }

func New() *Node { return &Node{kids: []*Node{nil}} }

func (n *Node) Kid() *Node { return n.kids[0] }

var Hook func([]*Node, *Node)

func (n *Node) Notify() { Hook(n.kids, n) }
