package midtable

import "testing"
import "cases/hunted/midtable/core"

func TestWitness(t *testing.T) {
	n := core.New()
	Bad(n)
	if !(n.Next() == n) {
		t.Fatal("no violation")
	}
}
