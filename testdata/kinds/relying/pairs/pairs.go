// Package pairs has an invariant that the functions of lib know nothing of.
package pairs

import "kinds/relying/lib"

//reach:invariant self.low != nil && self.high != nil ==> self.low.N <= self.high.N
type ordered struct{ low, high *lib.Counter }

func apply(f func(*lib.Counter, *lib.Config), c *lib.Counter, to *lib.Config) { f(c, to) }

// expect: rejected
func AsValue(o *ordered, to *lib.Config) { apply(lib.Reset, o.low, to) }
