package appendseq

import "slices"

// expect: caught
//
//reach:requires len(s) == 3 && cap(s) == 3 && s[0] == 1 && s[1] == 2
//reach:ensures result[2] == 2
func F(s []int) []int {
	return slices.AppendSeq(s[:1], slices.Values(s))
}
