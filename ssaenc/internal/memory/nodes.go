package memory

import (
	"go/types"

	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
)

// IsNodeType reports whether a t can name a node.
func (m *memory) IsNodeType(t types.Type) bool {
	return m.IsEdgeInterface(t) || gotype.Is[*types.Pointer](t) && m.IsNode(gotype.Elem(t))
}

// NodeElements returns the type by which a container of type t holds nodes, or nil.
func (m *memory) NodeElements(t types.Type) types.Type {
	switch u := gotype.Under(t).(type) {
	case *types.Pointer:
		if !gotype.Is[*types.Array](u.Elem()) {
			return nil
		}
		return m.NodeElements(u.Elem())
	case *types.Map:
		if m.IsNodeType(u.Key()) {
			return u.Key()
		}
	case *types.Slice, *types.Array:
	default:
		return nil
	}
	if m.IsNodeType(gotype.Elem(t)) {
		return gotype.Elem(t)
	}
	return nil
}

// NodeIn returns the node of a map's entry.
func (m *memory) NodeIn(t *types.Map, key, v Value) term {
	if m.IsNodeType(t.Key()) {
		return m.NodeOf(key, t.Key())
	}
	return m.NodeOf(v, t.Elem())
}

// StorageOf returns the cell and the object that hold the elements of a container, or nil for an array value.
func (m *memory) StorageOf(v Value, t types.Type) (*heap.Cell, term) {
	switch u := gotype.Under(t).(type) {
	case *types.Map:
		return m.EntriesOf(u).Cell, TermOf(v)
	case *types.Slice:
		return m.Place(m.elements(u.Elem()), nil).Cell, v.(Slice).Arr
	case *types.Pointer:
		return m.Place(m.Pointee(u.Elem()), nil).Cell, TermOf(v)
	}
	return nil, nil
}
