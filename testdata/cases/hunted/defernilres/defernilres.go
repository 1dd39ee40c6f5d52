package defernilres

import (
	"sync"
)

// expect: caught
//
//reach:ensures n == 1
func Count(l sync.Locker) (n int) {
	defer func() { recover() }()
	defer l.Unlock()
	n = 1
	return n
}
