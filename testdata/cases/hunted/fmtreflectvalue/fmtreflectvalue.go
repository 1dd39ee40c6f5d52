package fmtreflectvalue

import "fmt"
import "reflect"

type T struct{ N int }

func (t *T) String() string { t.N++; return "t" }

// expect: caught
//
//reach:requires t != nil
//reach:ensures t.N == old(t.N)
func F(t *T) {
	_ = fmt.Sprint(reflect.ValueOf(t))
}
