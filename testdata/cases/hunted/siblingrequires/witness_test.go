package siblingrequires

import "testing"
import "cases/hunted/siblingrequires/core"
import "cases/hunted/siblingrequires/bus"

func TestWitness(t *testing.T) {
	n := core.New()
	Wire()
	bus.Notify(n)
	if !(n.Next() == n) {
		t.Fatal("no violation")
	}
}
