package methodexprimport

import "testing"
import "cases/hunted/methodexprimport/graph"

func TestWitness(t *testing.T) {
	var bad bool
	n := graph.New()
	Replace(n, n)
	bad = n.Kids()[0] == n
	if !bad {
		t.Fatal("no violation")
	}
}
