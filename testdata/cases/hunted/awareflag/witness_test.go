package awareflag

import "testing"
import "cases/hunted/awareflag/lib"

func TestWitness(t *testing.T) {
	r := &lib.Registry{}
	m := New(r)
	r.Reset()
	if !(m.weights[0] == 0) {
		t.Fatal("no violation")
	}
}
