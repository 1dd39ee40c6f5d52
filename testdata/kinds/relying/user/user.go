// Package user calls lib while an invariant that the callee only reads is broken.
package user

import "kinds/relying/lib"

// expect: rejected
func Negative(c *lib.Counter, to *lib.Config) {
	to.Step = -1
	lib.Reset(c, to)
	to.Step = 0
}

// expect: proved
func Positive(c *lib.Counter, to *lib.Config) {
	to.Step = 1
	lib.Reset(c, to)
}
