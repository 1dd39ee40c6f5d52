package footrelock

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
			Reset(n)
			runtime.Gosched()
		}
	}()
	for i := 0; i < 10000000 && !bad; i++ {
		bad = Mark(n) != 1
	}
	stop.Store(true)
	if !bad {
		t.Fatal("no violation")
	}
}
