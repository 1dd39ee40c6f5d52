package pureinv

//reach:invariant self.lo <= self.hi
type Span struct {
	lo, hi int
	//reach:pure
	Check func(*Span) bool
}

//reach:requires true
func keep() {}

//reach:ensures s != nil ==> result
func Valid(s *Span) bool { return s == nil || s.lo <= s.hi }

// expect: caught
func (s *Span) Move(to int) bool {
	s.lo = to
	ok := s.Check(s)
	s.hi = to
	return ok
}
