package source

import (
	"go/types"
	"slices"

	"github.com/reachvet/reachvet/annot"
	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
)

// slotElement returns the type of what an edge field holds one or many of.
func slotElement(s annot.Slot) types.Type {
	t := gotype.FieldType(s.Owner, s.Path)
	switch u := gotype.Under(t).(type) {
	case *types.Map:
		if s.Keys {
			return u.Key()
		}
		return u.Elem()
	case *types.Slice, *types.Array:
		return gotype.Elem(t)
	}
	return t
}

// Second returns the struct that the edges of s pass through by pointer, or nil.
func Second(s annot.Slot) types.Type {
	if t := slotElement(s); s.Via != nil && gotype.Is[*types.Pointer](t) {
		return types.Unalias(gotype.Elem(t))
	}
	return nil
}

// IsSecond reports whether t is a struct through which edges lead from one node to another.
func (p *Program) IsSecond(t types.Type) bool {
	return gotype.Origin(t) != nil && slices.ContainsFunc(p.EdgeSlots, func(s annot.Slot) bool { return Second(s) != nil && gotype.Origin(Second(s)) == gotype.Origin(t) })
}

// slotTarget returns the pointer or interface type that an edge of s ends in.
func slotTarget(s annot.Slot) types.Type {
	if t := Second(s); t != nil {
		return gotype.FieldType(t, s.Via)
	}
	return gotype.FieldType(slotElement(s), s.Via)
}

// NodesOf returns the node types that a pointer or an interface of type t may name.
func (p *Program) NodesOf(t types.Type) (nodes []types.Type) {
	i, ok := gotype.Under(t).(*types.Interface)
	if !ok {
		return []types.Type{types.Unalias(gotype.Elem(t))}
	}
	for _, s := range p.StructList {
		node := types.Type(gotype.Instance(gotype.Named(s.Name.Type())))
		if gotype.Named(t) != nil {
			node = gotype.Bind(gotype.Named(node).TypeParams(), gotype.Parts(t)).Apply(node)
		}
		if s.Edges != nil && types.Implements(types.NewPointer(node), i) {
			nodes = append(nodes, node)
		}
	}
	return nodes
}

// Joined returns the types that a slot joins, its owner first.
func (p *Program) Joined(s annot.Slot) []types.Type {
	ts := append([]types.Type{gotype.Instance(s.Owner)}, p.NodesOf(slotTarget(s))...)
	if t := Second(s); t != nil {
		ts = append(ts, t)
	}
	return ts
}

// IsEdgeInterface reports whether t is an interface that an edge field holds.
func (p *Program) IsEdgeInterface(t types.Type) bool {
	return gotype.Is[*types.Interface](t) && gotype.Origin(t) != nil && slices.ContainsFunc(p.EdgeSlots, func(s annot.Slot) bool { return gotype.Origin(slotTarget(s)) == gotype.Origin(t) })
}

// SlotPath returns the indices of the fields that lead from a node to a slot.
func SlotPath(s annot.Slot) []int {
	if gotype.Is[*types.Struct](gotype.FieldType(s.Owner, s.Path)) {
		return slices.Concat(s.Path, s.Via)
	}
	return s.Path
}
