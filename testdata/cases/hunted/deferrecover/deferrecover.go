package deferrecover

// expect: caught
//
//reach:ensures r == 1
func F(p *int) (r int) {
	defer func() { defer recover() }()
	*p = 1
	return 1
}
