package sendwait

import "time"
import "testing"

func TestWitness(t *testing.T) {
	var bad bool
	c := &C{}
	turn := make(chan int)
	go func() { time.Sleep(50 * time.Millisecond); c.v = 1; <-turn }()
	bad = F(c, turn) != 0
	if !bad {
		t.Fatal("no violation")
	}
}
