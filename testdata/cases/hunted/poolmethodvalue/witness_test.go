package poolmethodvalue

import "testing"

func TestWitness(tt *testing.T) {
	t := &T{}

	F(t, Pool(t))
	if t.N == 0 {
		tt.Fatal("no violation")
	}
}
