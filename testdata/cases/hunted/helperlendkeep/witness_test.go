package helperlendkeep

import "testing"
import "cases/hunted/helperlendkeep/core"

func TestWitness(t *testing.T) {
	n := core.New()
	r := &Recorder{}
	core.Obs = r
	n.Touch()
	r.Only(n)
	if !(n.Kid() == n) {
		t.Fatal("no violation")
	}
}
