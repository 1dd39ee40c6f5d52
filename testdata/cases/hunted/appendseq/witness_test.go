package appendseq

import "testing"

func TestWitness(t *testing.T) {
	var bad bool
	bad = F([]int{1, 2, 3})[2] != 2
	if !bad {
		t.Fatal("no violation")
	}
}
