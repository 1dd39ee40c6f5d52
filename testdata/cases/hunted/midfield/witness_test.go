package midfield_test

import (
	"cases/hunted/midfield"
	"cases/hunted/midfield/core"
	"cases/hunted/midfield/ops"
	"testing"
)

func TestWitness(t *testing.T) {
	n := core.New()
	midfield.Bad(ops.NewEditor(), n)
	if n.Next() != n {
		t.Fatal("no violation")
	}
}
