package lockerunlock

import "sync"

type T struct{ N int }

func (t *T) Lock()   {}
func (t *T) Unlock() { t.N++ }

// expect: caught
//
//reach:requires t != nil
//reach:ensures t.N == old(t.N)
func F(t *T, l sync.Locker) {
	l.Lock()
	l.Unlock()
}
