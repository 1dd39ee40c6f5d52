package footappend

import "testing"

func TestWitness(t *testing.T) {
	a, b := &Node{data: [2]int{7, 8}}, &Node{data: [2]int{2, 1}}
	Do(a, Data(b))
	if !(b.data[0] == 7) {
		t.Fatal("not seen")
	}
}
