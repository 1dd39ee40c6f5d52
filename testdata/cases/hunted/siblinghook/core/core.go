package core

//reach:edges kids
//reach:invariant acyclic()
type Node struct{ kids []*Node }

func New() *Node { return &Node{kids: []*Node{nil}} }

func (n *Node) Kid() *Node { return n.kids[0] }

func (n *Node) Kids() []*Node { return n.kids }
