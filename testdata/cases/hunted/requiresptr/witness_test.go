package requiresptr

import (
	"testing"
)

func TestWitness(t *testing.T) {
	var bad bool
	Tune(&Default)
	bad = Default.Retries == 1
	if !bad {
		t.Fatal("no violation")
	}
}
