package valuenode

import (
	"testing"
)

func TestWitness(t *testing.T) {
	var bad bool
	n, _ := Parse(-1)
	bad = n.Depth() < 0
	if !bad {
		t.Fatal("no violation")
	}
}
