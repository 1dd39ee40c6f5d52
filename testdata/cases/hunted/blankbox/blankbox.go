package blankbox

type S struct{ _, a int }

// expect: caught
//
//reach:ensures !result
func F() bool {
	var a, b any = S{1, 2}, S{3, 2}
	return a == b
}
