package assertcallback

import "testing"

func TestWitness(t *testing.T) {
	var bad bool
	All([]*Node{{}})
	bad = failed
	if !bad {
		t.Fatal("no violation")
	}
}
