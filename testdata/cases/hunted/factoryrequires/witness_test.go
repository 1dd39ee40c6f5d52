package factoryrequires

import "testing"
import "cases/hunted/factoryrequires/core"

func TestWitness(t *testing.T) {
	n := core.New()
	Bad(n)
	if !(n.Next() == n) {
		t.Fatal("no violation")
	}
}
