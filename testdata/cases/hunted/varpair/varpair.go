package varpair

type C struct{ v int }

func bump(c *C) int { c.v++; return 0 }

// expect: caught
//
//reach:requires c != nil && c.v == 0
//reach:ensures result == 0
func F(c *C) int {
	var a, b = c.v, bump(c)
	return a + b
}
