package fmtexpvar

import "testing"

func TestWitness(tt *testing.T) {
	t := &T{}

	F(t)
	if t.N == 0 {
		tt.Fatal("no violation")
	}
}
