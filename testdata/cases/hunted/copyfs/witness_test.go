package copyfs

import "testing"

func TestWitness(tt *testing.T) {
	t := &T{}

	F(t, tt.TempDir()+"/x")
	if t.N == 0 {
		tt.Fatal("no violation")
	}
}
