package lockmethodvalue

import "sync"
import "runtime"

type T struct {
	mu sync.Mutex
	n  int
}

func (t *T) Inc() {
	t.mu.Lock()
	t.n++
	t.mu.Unlock()
}

//reach:ensures true
func (t *T) pause() {
	unlock, lock := t.mu.Unlock, t.mu.Lock
	unlock()
	runtime.Gosched()
	lock()
}

// expect: caught
//
//reach:requires t != nil
//reach:ensures result
func F(t *T) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	x := t.n
	t.pause()
	return x == t.n
}
