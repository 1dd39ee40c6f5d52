package plainerror

import "cases/hunted/plainerror/lib"

type T struct{ N int }

func Lazy(t *T) error { return lib.Lazy(func() string { t.N++; return "e" }) }

// expect: caught
//
//reach:requires t != nil
//reach:ensures t.N == old(t.N)
func F(t *T, err error) {
	_ = err.Error()
}
