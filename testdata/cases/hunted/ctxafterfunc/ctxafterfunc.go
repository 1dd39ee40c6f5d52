package ctxafterfunc

import "context"

type T struct{ N int }

type C struct {
	context.Context
	t  *T
	ch chan struct{}
}

func (c C) Done() <-chan struct{}        { return c.ch }
func (c C) AfterFunc(func()) func() bool { c.t.N++; return func() bool { return true } }

var Stop func()

// expect: caught
//
//reach:requires t != nil
//reach:ensures t.N == old(t.N)
func F(t *T, c context.Context) {
	_, Stop = context.WithCancel(c)
}
