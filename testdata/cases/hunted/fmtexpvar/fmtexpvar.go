package fmtexpvar

import "fmt"
import "expvar"

type T struct{ N int }

// expect: caught
//
//reach:requires t != nil
//reach:ensures t.N == old(t.N)
func F(t *T) {
	_ = fmt.Sprint(expvar.Func(func() any { t.N++; return 1 }))
}
