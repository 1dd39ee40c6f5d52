package loopbest

import (
	"testing"
)

func TestWitness(t *testing.T) {
	var bad bool
	a, b := &Node{}, &Node{}
	b.next = a
	Assign(make([]Worker, 1), []int{0}, a, b)
	bad = a.next == b && b.next == a
	if !bad {
		t.Fatal("no violation")
	}
}
