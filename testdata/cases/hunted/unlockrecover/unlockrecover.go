package unlockrecover

import (
	"sync"
)

// expect: caught
//
//reach:ensures n == 1
func Get(l sync.Locker, xs []int) (n int) {
	l.Lock()
	defer l.Unlock()
	_ = xs[0]
	return 1
}
