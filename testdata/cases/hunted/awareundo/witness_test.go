package awareundo

import "testing"

func TestWitness(t *testing.T) {
	a, b := New(), New()
	Link(a, b)
	u := Cut(a)
	Link(b, a)
	u.Rollback()
	if !(a.next == b && b.next == a) {
		t.Fatal("no violation")
	}
}
