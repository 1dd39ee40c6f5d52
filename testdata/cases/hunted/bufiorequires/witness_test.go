package bufiorequires

import "testing"

func TestWitness(t *testing.T) {
	var bad bool
	n := &Node{}
	Open(n).Move(n, n)
	bad = n.next == n
	if !bad {
		t.Fatal("no violation")
	}
}
