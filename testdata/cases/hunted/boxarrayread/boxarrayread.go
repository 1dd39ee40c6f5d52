package boxarrayread

type Box[T any] struct{ v T }

// expect: caught
//
//reach:requires b != nil && len(s) > 0
//reach:ensures b.v == old(b.v)
func F[T any](b *Box[T], s []byte) {
	s[0] = 1
}
