package newassert

import "testing"

func TestWitness(t *testing.T) {
	var bad bool
	bad = F(5) != 1
	if !bad {
		t.Fatal("no violation")
	}
}
