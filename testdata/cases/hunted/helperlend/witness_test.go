package helperlend

import "testing"
import "cases/hunted/helperlend/core"

func TestWitness(t *testing.T) {
	n := core.New()
	Watch(n)
	n.Touch()
	if !(n.Kid() == n) {
		t.Fatal("no violation")
	}
}
