package valuewith

//reach:invariant self.lo <= self.hi
type Span struct{ lo, hi int }

//reach:requires s != nil
//reach:ensures result
func (s *Span) Valid() bool { return s.lo <= s.hi }

// expect: caught
func (s Span) WithEnd(hi int) Span {
	s.hi = hi
	return s
}
