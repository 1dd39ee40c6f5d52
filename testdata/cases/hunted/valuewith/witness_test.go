package valuewith

import (
	"testing"
)

func TestWitness(t *testing.T) {
	var bad bool
	var z Span
	s := z.WithEnd(-1)
	bad = !s.Valid()
	if !bad {
		t.Fatal("no violation")
	}
}
