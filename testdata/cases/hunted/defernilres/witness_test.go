package defernilres

import (
	"testing"
)

func TestWitness(t *testing.T) {
	var bad bool
	bad = Count(nil) != 1
	if !bad {
		t.Fatal("no violation")
	}
}
