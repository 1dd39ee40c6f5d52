package earlyerr

import "testing"

func TestWitness(t *testing.T) {
	var bad bool
	bad = first == nil
	if !bad {
		t.Fatal("no violation")
	}
}
