// Package racing has goroutines that outlast what their starter sees of them.
package racing

import "sync"

//reach:edges next
type Node struct {
	next *Node
	val  int
}

// expect: rejected
//
//reach:requires n != nil
//reach:ensures n.val == 0
func Grandchild(n *Node) {
	var wg sync.WaitGroup
	wg.Go(func() { go func() { n.val = 1 }() })
	wg.Wait()
	n.val = 0
}

// expect: proved
//
//reach:footprint {n}
//reach:requires n != nil
func poll(n *Node) { _ = n.val }

// expect: rejected
//
//reach:requires n != nil
//reach:ensures result == 1
func Endless(n *Node) int {
	go func() {
		for {
			poll(n)
		}
	}()
	return 0
}
