package valuector

//reach:invariant self.lo <= self.hi
type Span struct{ lo, hi int }

//reach:requires s != nil
//reach:ensures result
func (s *Span) Valid() bool { return s.lo <= s.hi }

// expect: caught
func NewSpan(lo, hi int) Span { return Span{lo, hi} }
