package tablerequires

import "cases/hunted/tablerequires/graph"

// expect: caught
func Run(op string, a, b *graph.Node) {
	graph.Ops[op](a, b)
}
