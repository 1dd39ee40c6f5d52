package siblingiface

import "testing"
import "cases/hunted/siblingiface/core"

func TestWitness(t *testing.T) {
	n := core.New()
	Later(n).Visit(n)
	if !(n.Kid() == n) {
		t.Fatal("no violation")
	}
}
