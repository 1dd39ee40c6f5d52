package plainliteral

import "cases/hunted/plainliteral/lib"

//reach:edges next
//reach:invariant acyclic()
type Node struct{ next *Node }

func New() *Node { return &Node{} }

func (n *Node) Next() *Node { return n.next }

// expect: caught
func (n *Node) Slot() *lib.Ref[*Node] { return &lib.Ref[*Node]{P: &n.next} }
