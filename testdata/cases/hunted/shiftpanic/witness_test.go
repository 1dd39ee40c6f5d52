package shiftpanic

import "testing"

func TestWitness(t *testing.T) {
	var bad bool
	bad = F(1, -1) != 1
	if !bad {
		t.Fatal("no violation")
	}
}
