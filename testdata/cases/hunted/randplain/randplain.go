package randplain

import (
	"math/rand"

	"cases/hunted/randplain/lib"
)

type T struct{ N int }

// expect: caught
//
//reach:requires t != nil
//reach:ensures t.N == old(t.N)
func F(t *T, r *rand.Rand) {
	r.Int63()
}

func Counting(t *T) *rand.Rand { return rand.New(lib.Counter{P: &t.N}) }
