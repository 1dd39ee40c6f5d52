package awareflag

import "cases/hunted/awareflag/lib"

//reach:invariant forall i int :: 0 <= i && i < len(self.weights) ==> self.weights[i] > 0
type Mix struct{ weights []int }

// expect: caught
func New(r *lib.Registry) *Mix {
	m := &Mix{weights: []int{1, 2}}
	r.Track(m.weights)
	return m
}
