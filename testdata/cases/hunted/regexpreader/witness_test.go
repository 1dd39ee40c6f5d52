package regexpreader

import "regexp"
import "bufio"
import "testing"

func TestWitness(tt *testing.T) {
	t := &T{}

	F(t, regexp.MustCompile("a"), bufio.NewReader(t))
	if t.N == 0 {
		tt.Fatal("no violation")
	}
}
