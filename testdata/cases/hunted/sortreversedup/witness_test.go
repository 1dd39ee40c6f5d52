package sortreversedup

import "testing"

func TestWitness(t *testing.T) {
	n := &Node{kids: []*Node{{w: 1}, {w: 2}}}
	Order(n)
	if !(n.kids[0] == n.kids[1]) {
		t.Fatal("not seen")
	}
}
