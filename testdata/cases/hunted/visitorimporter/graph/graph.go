package graph

//reach:edges kids
//reach:invariant acyclic()
type Node struct{ kids []*Node }

func New() *Node { return &Node{kids: []*Node{{}}} }

func (n *Node) First() *Node { return n.kids[0] }

type Visitor interface{ Visit(n *Node, kids []*Node) }

func Walk(n *Node, v Visitor) { v.Visit(n, n.kids) }
