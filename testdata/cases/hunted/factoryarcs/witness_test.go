package factoryarcs

import "testing"

func TestWitness(t *testing.T) {
	var bad bool
	n := &Node{out: []Arc{{}}}
	Retarget(n, n)
	bad = n.out[0].to == n
	if !bad {
		t.Fatal("no violation")
	}
}
