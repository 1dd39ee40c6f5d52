package puremethodreq

import "testing"

func TestWitness(t *testing.T) {

	if !(Bad(Half{}) == -2) {
		t.Fatal("no violation")
	}
}
