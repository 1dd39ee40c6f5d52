package containsfuncnodes

import "testing"

func TestWitness(t *testing.T) {
	var bad bool
	all := make([]Node, 1)
	a := &Node{}
	x := F(a, all)
	all[0].v = 7
	bad = x != F(a, all)
	if !bad {
		t.Fatal("no violation")
	}
}
