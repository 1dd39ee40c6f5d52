package shiftpanic

var sink int

// expect: caught
//
//reach:ensures r == 1
func F[T ~int | ~int8](x int, n T) (r int) {
	defer func() {
		if recover() != nil {
			r = -1
		}
	}()
	sink = x << n
	return 1
}
