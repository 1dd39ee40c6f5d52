package genericmethodarg

import "cases/hunted/genericmethodarg/lib"

//reach:invariant self.stock.N >= 0
type Shop struct {
	stock lib.Counter
	sales int
}

func Sell[T interface{ Dec() }](s *Shop, from T) {
	s.sales++
	from.Dec()
}

// expect: caught
func SellOwn(s *Shop) {
	Sell(s, &s.stock)
}
