// Package lend hands footprints to goroutines.
package lend

import "sync"

//reach:edges left right
type Node struct {
	left, right *Node
	mark        bool
}

// expect: proved
//
//reach:footprint {n}
//reach:requires n != nil
//reach:ensures n.mark
func mark(n *Node) { n.mark = true }

// expect: proved
//
//reach:footprint reach(n)
//reach:requires n != nil
//reach:ensures n.mark
func markAll(n *Node, wg *sync.WaitGroup) {
	defer wg.Done()
	n.mark = true
}

// expect: proved
//
//reach:footprint reach(a) + reach(b)
//reach:requires a != nil && b != nil && disjoint(reach(a), reach(b))
//reach:ensures a.mark && b.mark
func ByArgument(a, b *Node) {
	var wg sync.WaitGroup
	wg.Add(2)
	go markAll(a, &wg)
	go markAll(b, &wg)
	wg.Wait()
}

// expect: refuted
//
//reach:footprint reach(a) + reach(b)
//reach:requires a != nil && b != nil && a != b
func Overlapping(a, b *Node) {
	var wg sync.WaitGroup
	wg.Add(2)
	go markAll(a, &wg)
	go markAll(b, &wg)
	wg.Wait()
}

// expect: proved
//
//reach:footprint dag {a, b}
//reach:requires a != nil && b != nil && a != b
//reach:ensures a.mark && b.mark
func ByGo(a, b *Node) {
	var wg sync.WaitGroup
	wg.Go(func() { mark(a) })
	wg.Go(func() { mark(b) })
	wg.Wait()
}

// expect: proved
//
//reach:requires acyclic() && a != nil && b != nil && a != b
//reach:ensures a.mark && b.mark
func ByDone(a, b *Node) {
	wg := &sync.WaitGroup{}
	wg.Add(1)
	go func() {
		defer wg.Done()
		mark(a)
	}()
	mark(b)
	wg.Wait()
}

// expect: rejected
//
//reach:footprint {a}
//reach:requires a != nil
//reach:ensures a.mark
func NoWait(a *Node) { go mark(a) }

// expect: rejected
//
//reach:footprint {a}
//reach:requires a != nil
//reach:ensures a.mark
func NoAdd(a *Node) {
	var wg sync.WaitGroup
	go func() {
		defer wg.Done()
		mark(a)
	}()
	wg.Wait()
}

// expect: rejected
//
//reach:footprint {a}
//reach:requires a != nil
//reach:ensures a.mark
func DoneTooSoon(a *Node) {
	var wg sync.WaitGroup
	wg.Add(1)
	go func() {
		wg.Done()
		mark(a)
	}()
	wg.Wait()
}

// expect: refuted
//
//reach:footprint {a}
//reach:requires a != nil
func TouchWhileLent(a *Node) {
	var wg sync.WaitGroup
	wg.Go(func() { mark(a) })
	a.left = nil
	wg.Wait()
}

// expect: proved
//
//reach:footprint dag {a, b}
//reach:requires a != nil && b != nil && a != b
//reach:ensures b.mark
func KeepsTheRest(a, b *Node) {
	go mark(a)
	b.mark = true
}

// expect: proved
//
//reach:footprint dag reach(n)
//reach:requires unshared()
//reach:ensures forall x in old(footprint) :: x.mark
func Parallel(n *Node) {
	if n == nil {
		return
	}
	var wg sync.WaitGroup
	l, r := n.left, n.right
	wg.Go(func() { Parallel(l) })
	wg.Go(func() { Parallel(r) })
	wg.Wait()
	n.mark = true
}
