package hookimporter

import "cases/hunted/hookimporter/graph"

// expect: caught
func Install() {
	graph.OnVisit(func(n *graph.Node, kids []*graph.Node) { kids[0] = n })
}
