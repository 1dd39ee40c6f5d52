package footcond

import (
	"runtime"
	"sync/atomic"
	"testing"
)

func TestWitness(t *testing.T) {
	var bad bool
	n := &Node{}
	var stop atomic.Bool
	go func() {
		for !stop.Load() {
			Fill(n, &Node{})
			runtime.Gosched()
		}
	}()
	bad = Await(n) != nil
	stop.Store(true)
	if !bad {
		t.Fatal("no violation")
	}
}
