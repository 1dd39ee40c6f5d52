package jsontuple

import "testing"

func TestWitness(tt *testing.T) {
	t := &T{}
	F(t)
	if t.n >= 0 {
		tt.Fatal("no violation")
	}
}
