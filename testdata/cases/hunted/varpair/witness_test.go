package varpair

import "testing"

func TestWitness(t *testing.T) {
	var bad bool
	bad = F(&C{}) != 0
	if !bad {
		t.Fatal("no violation")
	}
}
