package loopchan

import (
	"testing"
)

func TestWitness(t *testing.T) {
	var bad bool
	a, b, s := &Node{}, &Node{}, &Server{}
	Ask(a, b, s, nil, func() {
		go func() {
			<-s.Turn
			Link(b, a)
			s.Turn <- true
		}()
	})
	bad = a.next == b && b.next == a
	if !bad {
		t.Fatal("no violation")
	}
}
