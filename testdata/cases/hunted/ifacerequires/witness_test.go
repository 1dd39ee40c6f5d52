package ifacerequires

import "testing"
import "cases/hunted/ifacerequires/core"

func TestWitness(t *testing.T) {
	n := core.New()
	Wire().Notify(n)
	if !(n.Next() == n) {
		t.Fatal("no violation")
	}
}
