package visitorimporter

import "cases/hunted/visitorimporter/graph"

type root struct{}

// expect: caught
func (root) Visit(n *graph.Node, kids []*graph.Node) {
	kids[0] = n
}

func Pass() graph.Visitor { return root{} }
