package randplain

import "math/rand"
import "testing"
import "cases/hunted/randplain/lib"

func TestWitness(tt *testing.T) {
	t := &T{}

	F(t, rand.New(lib.Counter{P: &t.N}))
	if t.N == 0 {
		tt.Fatal("no violation")
	}
}
