package midlend

import "testing"
import "cases/hunted/midlend/core"

func TestWitness(t *testing.T) {
	n := core.New()
	Install(n).Notify(n)
	if !(n.Kid() == n) {
		t.Fatal("no violation")
	}
}
