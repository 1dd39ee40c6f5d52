// Package deferring calls helpers with deferred calls from loops, and returns structs with invariants.
package deferring

import "sync"

//reach:edges next
//reach:invariant acyclic()
type Node struct{ next *Node }

var mu sync.Mutex

func cut(n *Node) {
	mu.Lock()
	defer mu.Unlock()
	n.next = nil
}

// expect: proved
func CutAll(ns []*Node) {
	for _, n := range ns {
		cut(n)
	}
}

// expect: proved
//
//reach:ensures true
func Local() int {
	x := 5
	p := &x
	//reach:assert p == &x && old(x) == 5
	return *p
}

//reach:invariant self.lo <= self.hi
type Span struct{ lo, hi int }

// expect: proved
func NewSpan(a, b int) Span {
	return Span{min(a, b), max(a, b)}
}

// expect: proved
func (s Span) Including(n int) Span {
	if n > s.hi {
		s.hi = n
	}
	return s
}
