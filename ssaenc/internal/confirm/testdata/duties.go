// Package duties has functions that break one duty each, on some heaps.
package duties

import (
	"math/rand"
	"sync"
)

//reach:edges next kids
//reach:invariant acyclic()
type Node struct {
	next *Node
	kids []*Node
}

var mu sync.Mutex

func Link(a, b *Node) { a.next = b }

func Generic[T comparable](a *Node, x, y T) {
	if x == y {
		a.next = a
	}
}

func Literal(b *Node) func(*Node) { return func(a *Node) { a.next = b } }

func Unlocked(a, b *Node) {
	mu.Lock()
	a.next = b
	mu.Unlock()
	a.next = nil
}

func Calls(a, b *Node) {
	a.next = b
	Link(a, nil)
}

func Asks(a *Node, f func() bool) {
	if f() {
		a.next = a
	}
}

func Gambles(a *Node) {
	if rand.Intn(2) == 0 {
		a.next = a
	}
}

func Ranges(a, b *Node) {
	for n := range map[*Node]bool{a: true, b: true} {
		a.next = n
	}
}

func Starts(a, b *Node) {
	go func() { a.next = b }()
	a.next = nil
}

//reach:requires a != b
//reach:ensures a.next == old(b.next)
func Post(a, b *Node) { b.next = nil }

//reach:ghost end *Node
//reach:requires path(a, end)
func needs(a *Node) {}

func Pre(a, b *Node) {
	//reach:with end = b
	needs(a)
}

func Asserts(a, b *Node) {
	//reach:assume a != b
	//reach:let before = a.next
	a.next = nil
	//reach:assert before != b
}

func Loops(a, b *Node) {
	//reach:invariant b !in visited() && i <= len(a.kids)
	for i := range a.kids {
		_ = i
	}
}

//reach:footprint {a}
func Strays(a *Node) *Node { return a.next.next }

//reach:footprint dag {a, b}
func Class(a, b *Node) {
	a.next, a.next = a, nil
	a.next = b
	a.next = nil
}

//reach:footprint {a, b}
func takes(a, b *Node) {}

//reach:footprint {a}
func Lends(a, b *Node) { takes(a, b) }

func Splits(a, b *Node) { takes(a, b) }

func Races(a, b *Node) {
	var wg sync.WaitGroup
	wg.Go(func() { takes(a, a) })
	b.next = nil
	wg.Wait()
	a.next = nil
}

func Shares(a, b *Node) { b.kids = a.kids }

func Fill(kids []*Node) { clear(kids) }

func Passes(a *Node) { Fill(a.kids) }
