package lockmethodvalue

import "testing"

func TestWitness(tt *testing.T) {
	t := &T{}
	seen := false
	for i := 0; i < 100000 && !seen; i++ {
		go t.Inc()
		seen = !F(t)
	}
	if !seen {
		tt.Fatal("no violation")
	}
}
