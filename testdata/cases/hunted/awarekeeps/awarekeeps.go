package awarekeeps

import "cases/hunted/awarekeeps/lib"

//reach:invariant self.size > 0
type Pool struct{ size int }

// expect: caught
func New(r *lib.Settings) *Pool {
	p := &Pool{size: 1}
	r.Bind(&p.size)
	return p
}
