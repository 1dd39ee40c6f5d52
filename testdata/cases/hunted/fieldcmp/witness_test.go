package fieldcmp

import (
	"testing"
)

func TestWitness(t *testing.T) {
	var bad bool
	b := &Buffers{}
	bad = IsFront(b, &b.Front)
	if !bad {
		t.Fatal("no violation")
	}
}
