package libreload

import "testing"

func TestWitness(t *testing.T) {
	var bad bool
	p := New()
	Refresh()
	bad = p.cfg.Max <= 0
	if !bad {
		t.Fatal("no violation")
	}
}
