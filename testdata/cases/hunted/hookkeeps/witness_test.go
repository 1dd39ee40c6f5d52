package hookkeeps

import "testing"
import "cases/hunted/hookkeeps/graph"

func TestWitness(t *testing.T) {
	var bad bool
	n := graph.New()
	graph.Visit(n)
	Remember(n)
	bad = n.First() == n
	if !bad {
		t.Fatal("no violation")
	}
}
