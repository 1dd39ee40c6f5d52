package constraintref

import "testing"

func TestWitness(t *testing.T) {
	var bad bool
	n := &Node{}
	Link(n, n)
	bad = n.next == n
	if !bad {
		t.Fatal("no violation")
	}
}
