package loopelem

import (
	"testing"
)

func TestWitness(t *testing.T) {
	var bad bool
	a, b := &Node{}, &Node{}
	b.next = a
	Apply([]string{"x"}, make([]Rule, 1), "x", a, b)
	bad = a.next == b && b.next == a
	if !bad {
		t.Fatal("no violation")
	}
}
