package graph

type List []*Node

func (l List) SetFirst(m *Node) { l[0] = m }

var Ops = map[string]func(List, *Node){"first": List.SetFirst}

//reach:edges kids
//reach:invariant acyclic()
type Node struct{ kids List }

func New() *Node { return &Node{kids: List{{}}} }

func (n *Node) Kids() List { return n.kids }
