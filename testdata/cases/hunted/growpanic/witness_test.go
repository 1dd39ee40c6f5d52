package growpanic

import "math"
import "testing"

func TestWitness(t *testing.T) {
	var bad bool
	bad = F(nil, math.MaxInt) != 1
	if !bad {
		t.Fatal("no violation")
	}
}
