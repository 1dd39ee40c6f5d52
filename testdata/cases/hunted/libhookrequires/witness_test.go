package libhookrequires

import "testing"

func TestWitness(t *testing.T) {
	var bad bool
	n := &Node{}
	Move(n, n)
	bad = n.next == n
	if !bad {
		t.Fatal("no violation")
	}
}
