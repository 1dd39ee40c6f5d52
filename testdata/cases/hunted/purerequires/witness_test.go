package purerequires

import "testing"

func TestWitness(t *testing.T) {
	Bad()
	if !(Default(-4) == -2) {
		t.Fatal("no violation")
	}
}
