package unlockrecover

import (
	"testing"
)

type tx struct{}

func (tx) Lock()   {}
func (tx) Unlock() { recover() }

func TestWitness(t *testing.T) {
	var bad bool
	bad = Get(tx{}, nil) != 1
	if !bad {
		t.Fatal("no violation")
	}
}
