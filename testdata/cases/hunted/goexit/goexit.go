package goexit

import "runtime"

type C struct{ ok bool }

// expect: caught
//
//reach:requires c != nil
func F(c *C, stop bool) {
	done := false
	defer func() {
		if recover() == nil {
			//reach:assert done
			c.ok = done
		}
	}()
	if stop {
		runtime.Goexit()
	}
	done = true
}
