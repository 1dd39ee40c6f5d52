package loopfield

import (
	"testing"
)

func TestWitness(t *testing.T) {
	var bad bool
	a, b := &Node{}, &Node{}
	b.next = a
	Link(&Stats{}, a, b)
	bad = a.next == b && b.next == a
	if !bad {
		t.Fatal("no violation")
	}
}
