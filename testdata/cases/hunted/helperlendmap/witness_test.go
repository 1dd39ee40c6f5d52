package helperlendmap

import "testing"
import "cases/hunted/helperlendmap/core"

func TestWitness(t *testing.T) {
	n := core.New()
	r := &core.Runner{Plugins: []core.Plugin{&Defaults{n}}}
	r.Run(n)
	if !(n.Dep("base") == n) {
		t.Fatal("no violation")
	}
}
