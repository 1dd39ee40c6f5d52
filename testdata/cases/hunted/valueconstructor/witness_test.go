package valueconstructor

import "testing"

func TestWitness(t *testing.T) {
	var bad bool
	r := NewRange(2, 1)
	bad = !r.Valid()
	if !bad {
		t.Fatal("no violation")
	}
}
