package addminus

import (
	"sync"
	"testing"
)

func TestWitness(t *testing.T) {
	var bad bool
	a, b := &Node{}, &Node{}
	var wg sync.WaitGroup
	var gate sync.Mutex
	wg.Add(1)
	gate.Lock()
	go func() {
		wg.Wait()
		Link(b, a)
		gate.Unlock()
	}()
	Finish(a, b, &wg, &gate)
	bad = a.next == b && b.next == a
	if !bad {
		t.Fatal("no violation")
	}
}
