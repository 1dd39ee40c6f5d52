package genericmethodarg

import "testing"

func TestWitness(t *testing.T) {
	var bad bool
	s := &Shop{}
	SellOwn(s)
	bad = s.stock.N < 0
	if !bad {
		t.Fatal("no violation")
	}
}
