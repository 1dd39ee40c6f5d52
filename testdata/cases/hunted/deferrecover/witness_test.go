package deferrecover

import "testing"

func TestWitness(t *testing.T) {
	var bad bool
	bad = F(nil) != 1
	if !bad {
		t.Fatal("no violation")
	}
}
