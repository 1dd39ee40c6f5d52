package core

//reach:edges kids
//reach:invariant acyclic()
type Node struct {
	kids []*Node
	hook func([]*Node)
}

func New() *Node { return &Node{kids: []*Node{nil}} }

func (n *Node) Kid() *Node { return n.kids[0] }

func (n *Node) OnChange(f func([]*Node)) { n.hook = f }

func (n *Node) fire(s []*Node) { n.hook(s) }

func (n *Node) Touch() { n.fire(n.kids) }
