package gonil

import (
	"testing"
)

func TestWitness(t *testing.T) {
	var bad bool
	bad = !Start(nil)
	if !bad {
		t.Fatal("no violation")
	}
}
