package boxarray

import "testing"

func TestWitness(t *testing.T) {
	var bad bool
	b := &Box[[2]int]{}
	F(b, [2]int{1, 1}, b.v[:])
	bad = b.v[0] != 0
	if !bad {
		t.Fatal("no violation")
	}
}
