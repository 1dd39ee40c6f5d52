package methodexprimport

import "cases/hunted/methodexprimport/graph"

// expect: caught
func Replace(n, m *graph.Node) {
	graph.Ops["first"](n.Kids(), m)
}
