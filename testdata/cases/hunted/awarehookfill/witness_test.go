package awarehookfill

import "testing"
import "cases/hunted/awarehookfill/core"

func TestWitness(t *testing.T) {
	Install()
	n := core.New()
	n.Notify()
	if !(n.Kid() == n) {
		t.Fatal("no violation")
	}
}
