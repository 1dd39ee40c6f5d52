package loopdefer

func check(x int) {
	if x < 0 {
		panic("negative")
	}
}

// expect: caught
//
//reach:ensures r == 1
func F(xs []int) (r int) {
	defer func() {
		if recover() != nil {
			r = -1
		}
	}()
	for _, x := range xs {
		defer check(x)
	}
	return 1
}
