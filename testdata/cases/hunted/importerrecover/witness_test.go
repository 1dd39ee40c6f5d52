package importerrecover

import "testing"
import "cases/hunted/importerrecover/graph"

func TestWitness(t *testing.T) {
	var bad bool
	n := &graph.Node{}
	Enqueue(n, n)
	RunNext()
	bad = n.Next() == n
	if !bad {
		t.Fatal("no violation")
	}
}
