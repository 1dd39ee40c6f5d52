package seqjoin

import "testing"

func TestWitness(t *testing.T) {
	var bad bool
	bad = F([]int{1}, []int{1, 2}, &C{}, false) != 1
	if !bad {
		t.Fatal("no violation")
	}
}
