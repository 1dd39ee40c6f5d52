package ctxmixin

import "context"
import "testing"

func TestWitness(tt *testing.T) {
	t := &T{}

	F(t, Ctx{base{context.Background()}, t})
	if t.N == 0 {
		tt.Fatal("no violation")
	}
}
