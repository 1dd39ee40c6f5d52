package footdeepequal

import "testing"

func TestWitness(tt *testing.T) {
	if F(&Node{}, &Node{V: 77}) == F(&Node{}, &Node{}) {
		tt.Fatal("no violation")
	}
}
