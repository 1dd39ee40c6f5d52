package blankkey

type S struct{ _, a int }

// expect: caught
//
//reach:ensures !result
func F() bool {
	m := map[S]bool{S{1, 2}: true}
	return m[S{3, 2}]
}
