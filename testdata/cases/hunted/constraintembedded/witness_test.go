package constraintembedded

import "testing"

func TestWitness(t *testing.T) {
	var bad bool
	n := &Node{}
	Link(n, n)
	bad = n.Next == n
	if !bad {
		t.Fatal("no violation")
	}
}
