package makeassert

// expect: caught
//
//reach:ensures result == 1
func F[T any](v T) int {
	p := make([]T, 1)
	q, ok := any(p).([]int)
	if !ok || len(q) == 0 {
		return 1
	}
	q[0] = 1
	p[0] = v
	return q[0]
}
