package siblinghook

import "testing"
import "cases/hunted/siblinghook/core"
import "cases/hunted/siblinghook/bus"

func TestWitness(t *testing.T) {
	n := core.New()
	Wire()
	bus.Notify(n)
	if !(n.Kid() == n) {
		t.Fatal("no violation")
	}
}
