package libreflectvalue

import "reflect"
import "cases/hunted/libreflectvalue/lib"

//reach:invariant self.N >= 0
type T struct{ N int }

// expect: caught
func F(t *T) {
	lib.Neg(reflect.ValueOf(t).Elem().Field(0))
}
