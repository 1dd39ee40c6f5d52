package fmtshapes

import "fmt"

type T struct{ N int }

func (t *T) String() string { t.N++; return "t" }

type Shape interface{ Area() int }
type Sq struct{ *T }

func (Sq) Area() int { return 1 }

// expect: caught
//
//reach:requires t != nil
//reach:ensures t.N == old(t.N)
func F(t *T, s []Shape) {
	_ = fmt.Sprint(s)
}
