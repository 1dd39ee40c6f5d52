package awarekeeps

import "testing"
import "cases/hunted/awarekeeps/lib"

func TestWitness(t *testing.T) {
	r := &lib.Settings{}
	p := New(r)
	r.Set(0)
	if !(p.size == 0) {
		t.Fatal("no violation")
	}
}
