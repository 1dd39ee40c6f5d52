package valueconstructor

//reach:invariant self.lo <= self.hi
type Range struct{ lo, hi int }

// expect: caught
func NewRange(lo, hi int) Range {
	return Range{lo, hi}
}

//reach:requires r != nil
//reach:ensures result
func (r *Range) Valid() bool {
	return r.lo <= r.hi
}
