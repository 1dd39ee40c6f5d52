package tablerequires

import "testing"
import "cases/hunted/tablerequires/graph"

func TestWitness(t *testing.T) {
	var bad bool
	n := &graph.Node{}
	Run("link", n, n)
	bad = n.Next() == n
	if !bad {
		t.Fatal("no violation")
	}
}
