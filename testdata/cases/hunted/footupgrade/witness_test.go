package footupgrade

import (
	"sync"
	"testing"
)

func TestWitness(t *testing.T) {
	var bad bool
	for i := 0; i < 1000000 && !bad; i++ {
		a, b := &Node{}, &Node{}
		var wg sync.WaitGroup
		wg.Go(func() { TryLink(a, b) })
		wg.Go(func() { TryLink(b, a) })
		wg.Wait()
		bad = a.next == b && b.next == a
	}
	if !bad {
		t.Fatal("no violation")
	}
}
