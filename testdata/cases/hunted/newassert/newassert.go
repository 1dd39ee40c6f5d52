package newassert

// expect: caught
//
//reach:ensures result == 1
func F[T any](v T) int {
	p := new(T)
	q, ok := any(p).(*int)
	if !ok {
		return 1
	}
	*q = 1
	*p = v
	return *q
}
