package assertchoice

import "testing"

func TestWitness(t *testing.T) {
	var bad bool
	Maybe(&Node{}, false)
	bad = failed
	if !bad {
		t.Fatal("no violation")
	}
}
