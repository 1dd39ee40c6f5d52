package boxarray

type Box[T any] struct{ v T }

// expect: caught
//
//reach:requires b != nil && len(s) > 0
//reach:ensures s[0] == old(s[0])
func F[T any](b *Box[T], v T, s []int) {
	b.v = v
}
