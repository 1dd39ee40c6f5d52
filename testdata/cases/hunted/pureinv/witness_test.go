package pureinv

import "testing"

func TestWitness(t *testing.T) {
	s := &Span{Check: Valid}
	if !(!s.Move(5)) {
		t.Fatal("no violation")
	}
}
