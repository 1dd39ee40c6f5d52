package hookkeeps

import "cases/hunted/hookkeeps/graph"

var last []*graph.Node

func init() {
	graph.OnVisit(func(_ *graph.Node, kids []*graph.Node) { last = kids })
}

// expect: caught
func Remember(n *graph.Node) {
	last = append(last[:0], n)
}
