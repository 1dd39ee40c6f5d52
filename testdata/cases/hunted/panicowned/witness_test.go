package panicowned

import "testing"

func TestWitness(t *testing.T) {

	if !(!Take(&Node{}, &Node{kids: []*Node{{}}})) {
		t.Fatal("not seen")
	}
}
