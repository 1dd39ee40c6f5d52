package footfmt

import "strings"
import "testing"

func TestWitness(tt *testing.T) {
	if !strings.Contains(F(&Node{}, &Node{V: 77}), "77") {
		tt.Fatal("no violation")
	}
}
