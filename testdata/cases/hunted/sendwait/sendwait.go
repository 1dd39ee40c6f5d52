package sendwait

type C struct{ v int }

// expect: caught
//
//reach:requires c != nil && c.v == 0
//reach:ensures result == 0
func F(c *C, turn chan int) int {
	turn <- 1
	return c.v
}
