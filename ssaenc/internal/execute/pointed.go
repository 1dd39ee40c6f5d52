package execute

import (
	"github.com/reachvet/reachvet/ssaenc/internal/effects"
	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
	"github.com/reachvet/reachvet/ssaenc/internal/memory"
)

// checkPointers checks the fields of nodes that a callee which is not followed may write through its arguments.
func (c *call) checkPointers(e *effects.Effects) {
	var visit func(v memory.Value)
	visit = func(v memory.Value) {
		switch v := v.(type) {
		case memory.Iface:
			visit(v.Dynamic)
		case memory.Record:
			for _, field := range v {
				visit(field)
			}
		case memory.Pointer:
			for _, a := range v {
				if c.IsNodeRoot(a.Root) && c.At != nil && c.mayWriteAt(e, a) {
					c.CheckAccess(a.Cond, a, gotype.FieldType(a.Root.Typ, a.Path), memory.Writing)
				}
			}
		}
	}
	if c.Footprint != nil || c.Known.Lends {
		visit(memory.Record(c.args))
	}
}

func (l *Lowering) mayWriteAt(e *effects.Effects, a memory.Address) (may bool) {
	l.LeafPaths(a.Root, a.Path, func(path []int) { may = may || e.Writes.Meet(l.Place(a.Root, path).Keys...) })
	return may
}
