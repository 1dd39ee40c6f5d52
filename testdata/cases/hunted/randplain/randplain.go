package randplain

import "math/rand"

type T struct{ N int }

// expect: caught
//
//reach:requires t != nil
//reach:ensures t.N == old(t.N)
func F(t *T, r *rand.Rand) {
	r.Int63()
}
