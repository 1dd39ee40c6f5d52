package boxarrayread

import "testing"

func TestWitness(t *testing.T) {
	var bad bool
	b := &Box[[2]byte]{}
	F(b, b.v[:])
	bad = b.v != [2]byte{}
	if !bad {
		t.Fatal("no violation")
	}
}
