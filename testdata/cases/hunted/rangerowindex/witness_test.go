package rangerowindex

import "testing"

func TestWitness(t *testing.T) {

	if !(len(Columns(nil, 5)) == 3) {
		t.Fatal("not seen")
	}
}
