package valuector

import (
	"testing"
)

func TestWitness(t *testing.T) {
	var bad bool
	s := NewSpan(2, 1)
	bad = !s.Valid()
	if !bad {
		t.Fatal("no violation")
	}
}
