package factorypost

import "testing"

func TestWitness(t *testing.T) {
	var bad bool
	n := &Node{kids: []*Node{{}}}
	bad = Loop(n) != 1
	if !bad {
		t.Fatal("no violation")
	}
}
