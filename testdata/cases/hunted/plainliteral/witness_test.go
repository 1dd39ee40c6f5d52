package plainliteral

import "testing"

func TestWitness(t *testing.T) {
	n := New()
	n.Slot().Set(n)
	if !(n.next == n) {
		t.Fatal("no violation")
	}
}
