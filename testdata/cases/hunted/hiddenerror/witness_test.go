package hiddenerror

import "testing"
import "cases/hunted/hiddenerror/lib"

func TestWitness(tt *testing.T) {
	t := &lib.T{}
	F(t, lib.Err(t))
	if t.N == 0 {
		tt.Fatal("no violation")
	}
}
