package regexpreader

import "io"
import "regexp"

type T struct{ N int }

func (t *T) Read([]byte) (int, error) { t.N++; return 0, io.EOF }

// expect: caught
//
//reach:requires t != nil
//reach:ensures t.N == old(t.N)
func F(t *T, re *regexp.Regexp, r io.RuneReader) {
	re.MatchReader(r)
}
