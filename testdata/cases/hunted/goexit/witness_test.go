package goexit

import "testing"

func TestWitness(t *testing.T) {
	var bad bool
	c := &C{true}
	d := make(chan int)
	go func() { defer close(d); F(c, true) }()
	<-d
	bad = !c.ok
	if !bad {
		t.Fatal("no violation")
	}
}
