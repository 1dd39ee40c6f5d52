package librecoverlog

import "testing"

func TestWitness(t *testing.T) {
	var bad bool
	n := &Node{}
	TryLink(n, n)
	bad = n.next == n
	if !bad {
		t.Fatal("no violation")
	}
}
