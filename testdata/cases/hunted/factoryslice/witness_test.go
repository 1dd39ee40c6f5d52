package factoryslice

import "testing"

func TestWitness(t *testing.T) {
	var bad bool
	n := &Node{kids: []*Node{{}}}
	Replace(n, n)
	bad = n.kids[0] == n
	if !bad {
		t.Fatal("no violation")
	}
}
