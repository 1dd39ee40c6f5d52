// Package language holds corners of Go.
package language

import "sync"

type links struct{ next *Node }

//reach:edges next
type Node struct {
	links
	val int
	mu  sync.Mutex
}

func (l *links) point(n *Node) { l.next = n }

// expect: refuted
//
//reach:preserves acyclic()
func ThroughEmbedded(a *Node) { a.point(a) }

// expect: refuted
//
//reach:preserves acyclic()
func EmbeddedParameter(a *Node, l *links) { l.next = a }

// expect: proved
//
//reach:preserves acyclic()
func Pool(n int) *Node {
	pool := make([]Node, n)
	pool[0].next = &pool[1]
	return &pool[0]
}

// expect: refuted
//
//reach:preserves acyclic()
func PoolLoop(pool []Node, i, j int) { pool[i].next = &pool[j] }

// expect: rejected
//
//reach:preserves forall x *Node :: x.val > 0
func GrowPool(pool []Node) []Node { return append(pool, pool[0]) }

// expect: rejected
//
//reach:preserves acyclic()
func TypeParameterPointer[T any](a *Node, p *T, v T) { *p = v }

// expect: unproved
//
//reach:preserves acyclic()
func TypeParameterNaN[T comparable](a *Node, v T) {
	if v != v {
		a.next = a
	}
}

// expect: proved
//
//reach:preserves acyclic()
func RecoveredAndRepaired(a, b *Node) {
	defer func() {
		recover()
		if a != nil {
			a.next = nil
		}
	}()
	a.next = a
	b.val++
}

// expect: rejected
//
//reach:preserves acyclic()
func UnknownDeferredMayRecover(a, b *Node, f func()) {
	a.next = a
	defer f()
}

func catch() { recover() }

// expect: refuted
//
//reach:ensures result == 1
func RecoveredResult(a *Node) int {
	defer catch()
	a.val = 0
	return 1
}

// expect: refuted
//
//reach:ensures result == nil
func LoopVariableCaptured(head *Node) *Node {
	var get func() *Node
	for n := head; n != nil; n = n.next {
		get = func() *Node { return n }
		break
	}
	if get == nil {
		return nil
	}
	return get()
}

// expect: proved
//
//reach:requires n >= 0
//reach:ensures result == n
func Count(n int) (total int) {
	//reach:invariant total == i
	for i := range n {
		_ = i
		total++
	}
	return total
}

// expect: refuted
//
//reach:requires n == 2
func LastRound(n int) {
	//reach:invariant i < 2
	for i := range n {
		_ = i
	}
}

// expect: proved
//
//reach:ensures result == (n&3 == 0) && n%4 == 0 ==> result
func Mask(n int) bool { return n&3 == 0 }

// expect: refuted
//
//reach:ensures result >= 0
func Square(n int8) int8 { return n * n }

// expect: refuted
//
//reach:ensures result >= 0
func Abs(n int) int {
	if n < 0 {
		return -n
	}
	return n
}

// expect: proved
//
//reach:ensures result == a || result == b
func ChosenFunction(a, b *Node, first bool) *Node {
	pick := func() *Node { return a }
	if !first {
		pick = func() *Node { return b }
	}
	return pick()
}

// expect: unsupported
//
//reach:preserves acyclic()
func DeferInLoop(ns []*Node) {
	for _, n := range ns {
		defer n.point(n)
	}
}
