package loopfoot

import (
	"testing"
)

func TestWitness(t *testing.T) {
	var bad bool
	a, b := &Node{}, &Node{}
	Tally(&Totals{}, nil, a, b)
	bad = b.val == 1
	if !bad {
		t.Fatal("no violation")
	}
}
