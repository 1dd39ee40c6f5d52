package leakchan

import "testing"

func TestWitness(t *testing.T) {
	var bad bool
	a, b := &Node{}, &Node{}
	out := make(chan chan int)
	go func() { c := <-out; <-c; Join(b, a); c <- 1 }()
	Link(a, b, out)
	bad = a.next == b && b.next == a
	if !bad {
		t.Fatal("no violation")
	}
}
