package ownwait

import "sync"
import "testing"

func TestWitness(t *testing.T) {
	var bad bool
	a, b := &Node{}, &Node{}
	jobs := make(chan *sync.WaitGroup)
	go func() { wg := <-jobs; Join(b, a); wg.Done() }()
	Link(a, b, jobs)
	bad = a.next == b && b.next == a
	if !bad {
		t.Fatal("no violation")
	}
}
