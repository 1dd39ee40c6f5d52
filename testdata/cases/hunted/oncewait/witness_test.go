package oncewait

import "sync"
import "testing"

func TestWitness(t *testing.T) {
	var bad bool
	a, b := &Node{}, &Node{}
	ready := make(chan int)
	var once sync.Once
	go once.Do(func() { <-ready; Join(b, a) })
	Link(a, b, ready, &once)
	bad = a.next == b && b.next == a
	if !bad {
		t.Fatal("no violation")
	}
}
