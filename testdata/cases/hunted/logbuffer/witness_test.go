package logbuffer

import "testing"

func TestWitness(tt *testing.T) {
	b := make([]byte, 200)

	F(b)
	if b[0] == 0 {
		tt.Fatal("no violation")
	}
}
