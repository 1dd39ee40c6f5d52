package sortreverse

import "testing"

func TestWitness(t *testing.T) {
	n := &Node{kids: []*Node{{pos: 0, w: 1}, {pos: 1, w: 2}}}
	Order(n)
	if !(n.kids[0].pos != 0) {
		t.Fatal("not seen")
	}
}
