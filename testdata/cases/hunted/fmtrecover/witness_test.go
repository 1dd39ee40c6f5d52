package fmtrecover

import "testing"

func TestWitness(t *testing.T) {
	var bad bool
	n := &Node{}
	Describe(n)
	bad = n.next == n
	if !bad {
		t.Fatal("no violation")
	}
}
