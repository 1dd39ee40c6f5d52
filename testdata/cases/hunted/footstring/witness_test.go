package footstring

import "testing"

func TestWitness(t *testing.T) {
	b := &Node{name: [2]byte{'h', 'i'}}
	if !(Label(&Node{}, Name(b)) == "hi") {
		t.Fatal("not seen")
	}
}
