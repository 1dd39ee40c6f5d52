package registerrequires

import "testing"
import "cases/hunted/registerrequires/core"
import "cases/hunted/registerrequires/bus"

func TestWitness(t *testing.T) {
	n := core.New()
	b := &bus.Bus{}
	Wire(b)
	b.Notify(n)
	if !(n.Next() == n) {
		t.Fatal("no violation")
	}
}
