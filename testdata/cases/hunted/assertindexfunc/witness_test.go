package assertindexfunc

import "testing"

func TestWitness(t *testing.T) {
	var bad bool
	Find([]*Node{{}})
	bad = failed
	if !bad {
		t.Fatal("no violation")
	}
}
