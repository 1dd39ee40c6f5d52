package varpairnode

import "testing"

func TestWitness(t *testing.T) {
	var bad bool
	a, b := &Node{}, &Node{}
	Push(a, b)
	bad = b.next == b
	if !bad {
		t.Fatal("no violation")
	}
}
