// Package locks guards a graph with a mutex.
package locks

import "sync"

//reach:edges parent
//reach:invariant acyclic()
type Node struct{ parent *Node }

type Forest struct {
	mu    sync.RWMutex
	stats sync.Mutex
	moves int
}

func within(n, outer *Node) bool {
	for ; n != nil; n = n.parent {
		if n == outer {
			return true
		}
	}
	return false
}

// expect: proved
func (f *Forest) Move(n, to *Node) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if !within(to, n) {
		n.parent = to
	}
}

// expect: unproved
func (f *Forest) MoveAfterReadLock(n, to *Node) {
	f.mu.RLock()
	bad := within(to, n)
	f.mu.RUnlock()
	if !bad {
		f.mu.Lock()
		n.parent = to
		f.mu.Unlock()
	}
}

// expect: proved
func (f *Forest) MoveCheckingTwice(n, to *Node) {
	f.mu.RLock()
	bad := within(to, n)
	f.mu.RUnlock()
	if bad {
		return
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	if !within(to, n) {
		n.parent = to
	}
}

// expect: proved
//
//reach:requires outer != nil
//reach:ensures result <==> path(n, outer)
func (f *Forest) Within(n, outer *Node) bool {
	f.mu.RLock()
	defer f.mu.RUnlock()
	return within(n, outer)
}

// expect: unproved
//
//reach:requires n != nil
func (f *Forest) MoveAfterLockedCall(n, to *Node) {
	if !f.Within(to, n) {
		f.mu.Lock()
		defer f.mu.Unlock()
		n.parent = to
	}
}

// expect: refuted
func (f *Forest) UnlockTooSoon(n *Node) {
	f.mu.Lock()
	n.parent = n
	f.mu.Unlock()
	n.parent = nil
}

// expect: proved
func (f *Forest) MoveCounted(n, to *Node) {
	f.mu.Lock()
	defer f.mu.Unlock()
	bad := within(to, n)
	f.stats.Lock()
	f.moves++
	f.stats.Unlock()
	if !bad {
		n.parent = to
	}
}

// expect: proved
func (f *Forest) MoveAll(nodes []*Node, to *Node) {
	var wg sync.WaitGroup
	for _, n := range nodes {
		wg.Go(func() { f.Move(n, to) })
	}
	wg.Wait()
}
