package libreflectslice

import "cases/hunted/libreflectslice/lib"

//reach:invariant self.N >= 0
type T struct{ N int }

// expect: caught
func F(t *T) {
	all := make([]any, 1)
	all[0] = t
	lib.NegAll(all)
}
