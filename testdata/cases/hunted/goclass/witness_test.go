package goclass

import (
	"testing"
)

func TestWitness(t *testing.T) {
	var bad bool
	a := &Node{}
	Link(a, a, 1)
	bad = a.next == a
	if !bad {
		t.Fatal("no violation")
	}
}
