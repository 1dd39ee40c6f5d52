package repro

import (
	"go/types"
	"iter"
	"slices"

	"github.com/reachvet/reachvet/internal/verdict"
)

// blamesGarbage reports whether c is about a node that the function allocates and drops. Such a
// node counts for a contract, but no caller can get hold of it.
func blamesGarbage(c *verdict.Counterexample) bool {
	hidden := hiddenFaults(c)
	returned := func(o *verdict.Object) bool {
		return slices.Contains(hidden, o.ID) && mayLeadTo(c.Func.Signature().Results(), o.Type, map[types.Type]bool{})
	}
	return len(hidden) > 0 && !slices.ContainsFunc(c.After.Objects, returned)
}

// hiddenFaults returns the objects at fault, if they are all new and nothing but a result can lead to them.
func hiddenFaults(c *verdict.Counterexample) []verdict.ObjectID {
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
	if slices.ContainsFunc(blamed, func(id verdict.ObjectID) bool { return found[id] }) {
		return nil
	}
	return blamed
}

// mayLeadTo reports whether a test could get from a value of type t to a variable of the node's type.
func mayLeadTo(t, node types.Type, seen map[types.Type]bool) bool {
	t = types.Unalias(t)
	if seen[t] || !mayHoldNode(t) {
		return false
	}
	seen[t] = true
	next := func(t types.Type) bool { return mayLeadTo(t, node, seen) }
	anyOf := func(vars iter.Seq[*types.Var]) bool {
		return slices.ContainsFunc(slices.Collect(vars), func(v *types.Var) bool { return next(v.Type()) })
	}
	if types.Identical(uninstantiated(t), uninstantiated(node)) {
		return true
	}
	switch t := t.Underlying().(type) {
	case *types.Tuple:
		return anyOf(t.Variables())
	case *types.Struct:
		return anyOf(t.Fields())
	case *types.Map:
		return next(t.Key()) || next(t.Elem())
	case interface{ Elem() types.Type }:
		return next(t.Elem())
	}
	return true // an interface or a type parameter
}

func uninstantiated(t types.Type) types.Type {
	if named, ok := types.Unalias(t).(*types.Named); ok {
		return named.Origin()
	}
	return t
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
