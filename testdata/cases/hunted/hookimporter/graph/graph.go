package graph

//reach:edges kids
//reach:invariant acyclic()
type Node struct{ kids []*Node }

func New() *Node { return &Node{kids: []*Node{{}}} }

func (n *Node) First() *Node { return n.kids[0] }

var hook func(n *Node, kids []*Node)

func OnVisit(f func(n *Node, kids []*Node)) { hook = f }

func Visit(n *Node) { hook(n, n.kids) }
