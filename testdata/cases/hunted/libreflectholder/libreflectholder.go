package libreflectholder

import "cases/hunted/libreflectholder/lib"

//reach:invariant self.N >= 0
type T struct{ N int }

// expect: caught
func F(t *T) {
	lib.NewBinder(t).Run()
}
