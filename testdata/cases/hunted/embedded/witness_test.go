package embedded

import "testing"

func TestWitness(t *testing.T) {
	var bad bool
	bad = len(text) != 0
	if !bad {
		t.Fatal("no violation")
	}
}
