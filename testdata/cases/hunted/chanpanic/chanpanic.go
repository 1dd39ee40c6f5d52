package chanpanic

// expect: caught
//
//reach:requires n >= 0
//reach:ensures r == 1
func F(n int) (r int) {
	defer func() {
		if recover() != nil {
			r = -1
		}
	}()
	c := make(chan int, n)
	_ = c
	return 1
}
