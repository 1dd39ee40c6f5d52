package reflectmethodvar

import "reflect"

//reach:invariant self.N >= 0
type T struct{ N int }

var set func(int64)

// expect: caught
func F(t *T) {
	set = reflect.ValueOf(t).Elem().Field(0).SetInt
	set(-1)
}
