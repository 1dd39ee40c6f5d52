package footchan

import (
	"testing"
)

func TestWitness(t *testing.T) {
	var bad bool
	n, work, done := &Node{}, make(chan *Node), make(chan bool)
	go func() {
		m := <-work
		m.next = &Node{}
		done <- true
	}()
	Process(n, work, done)
	bad = n.next != nil
	if !bad {
		t.Fatal("no violation")
	}
}
