package hookimporter

import "testing"
import "cases/hunted/hookimporter/graph"

func TestWitness(t *testing.T) {
	var bad bool
	n := graph.New()
	Install()
	graph.Visit(n)
	bad = n.First() == n
	if !bad {
		t.Fatal("no violation")
	}
}
