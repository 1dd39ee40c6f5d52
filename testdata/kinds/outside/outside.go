// Package outside has accesses beyond a footprint that name no field of a node.
package outside

import "sync/atomic"

//reach:edges next
type Node struct {
	next  *Node
	count int32
	marks [2]bool
	depth int
}

// expect: rejected
//
//reach:footprint {a}
func ThroughParameter(a *Node, p *int32) { *p = 1 }

// No pointer to a depth is ever made.
//
// expect: proved
//
//reach:footprint {a}
func ThroughOtherParameter(a *Node, p *int) { *p = 1 }

// expect: rejected
//
//reach:footprint {a}
//reach:requires b != nil
func ByLibrary(a, b *Node) { atomic.AddInt32(&b.count, 1) }

// expect: proved
//
//reach:footprint {a}
//reach:requires a != nil
func ByLibraryInside(a *Node) { atomic.AddInt32(&a.count, 1) }

// expect: proved
//
//reach:ensures *p == 0
func reset(p *int32) { *p = 0 }

// expect: rejected
//
//reach:footprint {a}
//reach:requires b != nil
func ByContract(a, b *Node) { reset(&b.count) }

// expect: rejected
//
//reach:footprint {a}
//reach:requires b != nil
func ArrayField(a, b *Node) { b.marks[0] = true }

// expect: rejected
//
//reach:footprint {a}
func ClearNodes(a *Node, nodes []Node) { clear(nodes) }

// expect: proved
//
//reach:ensures true
func wipe(nodes []Node) { clear(nodes) }

// expect: rejected
//
//reach:footprint {a}
func ClearNodesByContract(a *Node, nodes []Node) { wipe(nodes) }

// expect: rejected
//
//reach:footprint {a}
//reach:requires b != nil
func ByGoroutine(a, b *Node) {
	p := &b.count
	go func() { *p = 1 }()
}

// expect: rejected
//
//reach:footprint {a}
//reach:requires b != nil
func DeferredInLoop(a, b *Node) {
	for range 2 {
		defer func() { _ = b.depth }()
	}
}

func whileTied(a *Node, f func()) {
	a.next = a
	f()
	a.next = nil
}

// expect: rejected
//
//reach:footprint dag {a}
//reach:requires a != nil && a.next == nil
//reach:ensures false
func LoopInLiteral(a *Node) {
	whileTied(a, func() {
		for a.depth > 0 {
		}
	})
}
