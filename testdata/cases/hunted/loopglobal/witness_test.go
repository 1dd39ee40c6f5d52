package loopglobal

import (
	"testing"
)

func TestWitness(t *testing.T) {
	var bad bool
	a, b := &Node{}, &Node{}
	b.next = a
	Link(a, b, nil)
	bad = a.next == b && b.next == a
	if !bad {
		t.Fatal("no violation")
	}
}
