package genericboxed

import "testing"

func TestWitness(t *testing.T) {
	n := &Node{kids: []*Node{{}}}
	Put(n.Editor(), n)
	if !(n.kids[0] == n) {
		t.Fatal("not seen")
	}
}
