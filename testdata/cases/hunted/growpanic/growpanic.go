package growpanic

import "slices"

// expect: caught
//
//reach:requires n >= 0
//reach:ensures r == 1
func F(s []int, n int) (r int) {
	defer func() {
		if recover() != nil {
			r = -1
		}
	}()
	_ = slices.Grow(s, n)
	return 1
}
