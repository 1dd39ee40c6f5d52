package quickcheck

import "testing/quick"

type T struct{ N int }

// expect: caught
//
//reach:requires t != nil
//reach:ensures t.N == old(t.N)
func F(t *T) {
	quick.Check(func(int) bool { t.N++; return true }, nil)
}
