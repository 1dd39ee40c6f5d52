package elemcmp

import (
	"testing"
)

func TestWitness(t *testing.T) {
	var bad bool
	a, b := &Node{}, &Node{}
	b.next = a
	s := make([]Slot, 1)
	Link(s, &s[0], a, b)
	bad = a.next == b && b.next == a
	if !bad {
		t.Fatal("no violation")
	}
}
