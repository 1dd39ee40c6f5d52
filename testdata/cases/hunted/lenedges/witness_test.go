package lenedges

import "testing"

func TestWitness(t *testing.T) {
	var bad bool
	b := &Node{kids: map[int]*Node{1: {}}}
	bad = F(&Node{}, b.kids) == 1
	if !bad {
		t.Fatal("no violation")
	}
}
