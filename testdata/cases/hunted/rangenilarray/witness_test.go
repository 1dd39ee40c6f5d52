package rangenilarray

import "testing"

func TestWitness(t *testing.T) {

	if !(Slots(nil) == 2) {
		t.Fatal("not seen")
	}
}
