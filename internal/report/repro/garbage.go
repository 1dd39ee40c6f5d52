package repro

import (
	"go/types"
	"slices"

	"github.com/reachvet/reachvet/internal/verdict"
)

// blamesGarbage reports whether c is about a node that the function allocates and drops. Such a
// node counts for a contract, but no caller can get hold of it.
func blamesGarbage(c *verdict.Counterexample) bool {
	for result := range c.Func.Signature().Results().Variables() {
		if mayHoldNode(result.Type()) {
			return false
		}
	}
	values := map[verdict.ObjectID]verdict.Value{}
	for _, o := range c.After.Objects {
		values[o.ID] = o.Value
	}
	found := map[verdict.ObjectID]bool{}
	var mark func(id verdict.ObjectID)
	mark = func(id verdict.ObjectID) {
		if !found[id] {
			found[id] = true
			references(values[id], mark)
		}
	}
	for _, o := range c.Before.Objects {
		mark(o.ID)
	}
	for _, g := range c.After.Globals {
		references(g.Value, mark)
	}
	blamed := slices.Clone(c.Marked)
	for _, w := range c.Witnesses {
		references(w.Value, func(id verdict.ObjectID) { blamed = append(blamed, id) })
	}
	return len(blamed) > 0 && !slices.ContainsFunc(blamed, func(id verdict.ObjectID) bool { return found[id] })
}

func references(v verdict.Value, visit func(verdict.ObjectID)) {
	switch v := v.(type) {
	case verdict.Pointer:
		visit(v.Object)
	case verdict.Inner:
		visit(v.Object)
	case verdict.Slice:
		visit(v.Array)
	case verdict.MapRef:
		visit(v.Object)
	case verdict.Interface:
		references(v.Value, visit)
	case verdict.Map:
		for _, entry := range v {
			references(entry.Key, visit)
			references(entry.Value, visit)
		}
	}
	for _, part := range parts(v) {
		references(part, visit)
	}
}

// mayHoldNode is false for the types that plainly lead to no node.
func mayHoldNode(t types.Type) bool {
	switch t.Underlying().(type) {
	case *types.Basic, *types.Signature, *types.Chan:
		return false
	}
	return t.String() != "error"
}
