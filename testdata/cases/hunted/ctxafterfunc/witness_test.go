package ctxafterfunc

import "context"
import "testing"

func TestWitness(tt *testing.T) {
	t := &T{}

	F(t, C{context.Background(), t, make(chan struct{})})
	if t.N == 0 {
		tt.Fatal("no violation")
	}
}
