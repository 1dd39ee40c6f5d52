package midchanging

import "testing"
import "cases/hunted/midchanging/core"

func TestWitness(t *testing.T) {
	n := core.New()
	Bad(n)
	if !(n.Kid() == n) {
		t.Fatal("no violation")
	}
}
