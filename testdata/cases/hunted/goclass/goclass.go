package goclass

import (
	"sync"
)

//reach:edges next
type Node struct {
	next *Node
	val  int
}

//reach:footprint {a}
//reach:requires a != nil
//reach:ensures a.next == b
func link(a, b *Node, wg *sync.WaitGroup) {
	defer wg.Done()
	a.next = b
}

// expect: caught
//
//reach:footprint dag {a}
//reach:requires a != nil && (b == nil || b == a)
func Link(a, b *Node, spin int) {
	var wg sync.WaitGroup
	wg.Add(1)
	go link(a, b, &wg)
	for spin > 0 {
		spin--
	}
	wg.Wait()
}
