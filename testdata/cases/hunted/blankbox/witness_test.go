package blankbox

import "testing"

func TestWitness(t *testing.T) {
	var bad bool
	bad = F()
	if !bad {
		t.Fatal("no violation")
	}
}
