package hiddenerror

import "cases/hunted/hiddenerror/lib"

// expect: caught
//
//reach:requires t != nil
//reach:ensures t.N == old(t.N)
func F(t *lib.T, err error) {
	_ = err.Error()
}
