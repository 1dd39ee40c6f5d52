package seqjoin

import "slices"
import "iter"

type C struct{ v int }

func fill(c *C) {
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
	c.v = 1
}

// expect: caught
//
//reach:requires len(a) == 1 && len(b) == 2 && c != nil
//reach:ensures result == 1
func F(a, b []int, c *C, first bool) int {
	fill(c)
	fill(c)
	fill(c)
	fill(c)
	fill(c)
	fill(c)
	fill(c)
	fill(c)
	fill(c)
	fill(c)
	fill(c)
	fill(c)
	var q iter.Seq[int]
	if first {
		q = slices.Values(a)
	} else {
		q = slices.Values(b)
	}
	return len(slices.Collect(q))
}
