package rangenilcycle

import "testing"

func TestWitness(t *testing.T) {
	n := &Node{}
	Reset(n, nil)
	if !(n.kids[0] == n) {
		t.Fatal("not seen")
	}
}
