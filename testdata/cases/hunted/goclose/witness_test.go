package goclose

import "testing"

func TestWitness(t *testing.T) {
	var bad bool
	a, b := &Node{}, &Node{}
	ready, done := make(chan int), make(chan int)
	go func() { <-ready; Join(b, a); done <- 1 }()
	Link(a, b, ready, done)
	bad = a.next == b && b.next == a
	if !bad {
		t.Fatal("no violation")
	}
}
