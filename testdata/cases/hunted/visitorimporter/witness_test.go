package visitorimporter

import "testing"
import "cases/hunted/visitorimporter/graph"

func TestWitness(t *testing.T) {
	var bad bool
	n := graph.New()
	graph.Walk(n, Pass())
	bad = n.First() == n
	if !bad {
		t.Fatal("no violation")
	}
}
