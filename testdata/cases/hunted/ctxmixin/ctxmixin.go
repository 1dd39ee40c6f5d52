package ctxmixin

import "context"

type T struct{ N int }

func (t *T) Value(any) any { t.N++; return nil }

type base struct{ context.Context }
type Ctx struct {
	base
	*T
}

// expect: caught
//
//reach:requires t != nil
//reach:ensures t.N == old(t.N)
func F(t *T, c context.Context) {
	c.Value(1)
}
