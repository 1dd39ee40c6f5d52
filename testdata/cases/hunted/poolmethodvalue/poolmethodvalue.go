package poolmethodvalue

import "sync"

type T struct{ N int }

func Pool(t *T) *sync.Pool { return &sync.Pool{New: func() any { t.N++; return 1 }} }

//reach:ensures true
func take(p *sync.Pool) {
	get := p.Get
	get()
}

// expect: caught
//
//reach:requires t != nil
//reach:ensures t.N == old(t.N)
func F(t *T, p *sync.Pool) {
	take(p)
}
