// Package corners has false contracts that rest on the less travelled parts of Go.
package corners

import (
	"sync"

	"kinds/corners/decode"
	"kinds/relying/lib"
)

//reach:edges next
//reach:invariant acyclic()
type Node struct {
	next *Node
	val  int
}

// expect: rejected
func SendPanics(n *Node, c chan int) {
	defer func() { _ = recover() }()
	n.next = n
	c <- 1
	n.next = nil
}

// expect: rejected
func MakeChanPanics(n *Node, size int) {
	defer func() { _ = recover() }()
	n.next = n
	_ = make(chan int, size)
	n.next = nil
}

// expect: rejected
func DeferredInLoop() {
	for range 2 {
		defer func() {
			n := new(Node)
			n.next = n
		}()
	}
}

// expect: proved
//
//reach:requires n != nil
//reach:ensures n.val == 1
func mark(n *Node) { n.val = 1 }

// expect: rejected
//
//reach:ensures result == 0
func ThrownNode() (result int) {
	n := new(Node)
	defer func() {
		if m, ok := recover().(*Node); ok && m != nil {
			mark(m)
			result = n.val
		}
	}()
	panic(n)
}

// expect: rejected
func Overwrite[T Node](p *T, v T) { *p = v }

type table struct{ m map[int]bool }

// expect: rejected
//
//reach:requires t != nil
//reach:ensures !(1 in t.m)
func InsertThroughAlias(t *table) {
	m := map[int]bool{0: true}
	alias := t
	t.m = m
	for range alias.m {
		m[1] = true
	}
}

// expect: rejected
//
//reach:ensures result != nil
func ErrorAssigned() error {
	lib.ErrBusy = nil
	return lib.ErrBusy
}

// expect: rejected
//
//reach:ensures result == 0
func NodeAsTypeParameter[T any]() int {
	n := new(Node)
	if m := any(any(n).(T)).(*Node); m != nil {
		mark(m)
	}
	return n.val
}

// expect: rejected
func DonePanics(n *Node, wg *sync.WaitGroup) {
	defer func() { _ = recover() }()
	n.next = n
	wg.Done()
	n.next = nil
}

// expect: rejected
//
//reach:ensures !result
func BoxesOfCoincidingTypes[T any](p *T, q *int) bool {
	boxes := []any{p, q}
	return boxes[0] == boxes[1]
}

// expect: rejected
//
//reach:requires n != nil
//reach:ensures n.val == 0
func WrittenAfterAssertion(n *Node) {
	n.val = 0
	decode.One(&n.val)
}
