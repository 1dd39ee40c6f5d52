// Package uf is union-find in two styles.
package uf

//reach:edges up
//reach:invariant acyclic()
type Set struct {
	up   *Set
	rank int
}

func (s *Set) root() *Set {
	for s.up != nil {
		s = s.up
	}
	return s
}

// expect: proved
func (s *Set) Find() *Set {
	r := s.root()
	for s != r {
		s, s.up = s.up, r
	}
	return r
}

// expect: proved
func (s *Set) Halve() *Set {
	for s.up != nil {
		if s.up.up != nil {
			s.up = s.up.up
		}
		s = s.up
	}
	return s
}

// expect: proved
func Union(a, b *Set) {
	a, b = a.Halve(), b.Halve()
	if a == b {
		return
	}
	if a.rank < b.rank {
		a, b = b, a
	}
	if b.up = a; a.rank == b.rank {
		a.rank++
	}
}
