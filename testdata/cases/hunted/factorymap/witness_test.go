package factorymap

import "testing"

func TestWitness(t *testing.T) {
	var bad bool
	n := &Node{deps: map[string]*Node{}}
	Depend(n, "a", n)
	bad = n.deps["a"] == n
	if !bad {
		t.Fatal("no violation")
	}
}
