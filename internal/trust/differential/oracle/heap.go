// Package oracle decides contracts by running compiled Go on all small heaps.
//
// It reads the contract language with a parser of its own and imports only the standard library, so
// it shares no mistake with the verifier. A batch of programs is compiled with a copy of it: see [Serve].
package oracle

import (
	"iter"
	"math/bits"
	"reflect"
	"slices"
)

// A Node has every field that a program may use.
type Node struct {
	Next, Alt *Node
	Num       int
	Kids      []*Node
	Peers     map[*Node]bool
	Named     map[int]*Node
}

// A Field is a field of Node.
type Field int

// The fields: pointers, an integer, and from Kids on a slice and maps.
const (
	Next Field = iota
	Alt
	Num
	Kids
	Peers
	Named
)

var fieldNames = [...]string{"Next", "Alt", "Num", "Kids", "Peers", "Named"}

func (f Field) String() string { return fieldNames[f] }

// MaxNodes bounds a heap, with what a run allocates.
const MaxNodes = 16

// A Set has a bit for each node. A node is the set of itself, and nil is the empty set.
// It is as wide as an int, so that a formula can have a number for its value too.
type Set int

func (s Set) index() int { return bits.TrailingZeros(uint(s)) }

func (s Set) members() iter.Seq[Set] {
	return func(yield func(Set) bool) {
		for ; s != 0 && yield(s&-s); s &= s - 1 {
		}
	}
}

// Contents describes the fields of one node. A nil slice or map here stands for a nil one.
type Contents struct {
	Next, Alt Set
	Num       int
	Kids      []Set // up to the capacity
	Len       int
	Peers     map[Set]bool
	Named     map[int]Set
}

// A Heap describes nodes 1<<0, 1<<1 and so on.
type Heap []Contents

// An Input is what a run starts from.
type Input struct {
	Heap Heap
	Args [3]Set
}

// A store is a real heap.
type store struct {
	nodes []*Node
	space [MaxNodes]Node
}

func (s *store) node(x Set) *Node {
	if x == 0 {
		return nil
	}
	return s.nodes[x.index()]
}

func (s *store) name(n *Node) Set {
	if n == nil {
		return 0
	}
	return 1 << slices.Index(s.nodes, n)
}

func (s *store) build(h Heap) {
	s.nodes = s.nodes[:0]
	for i := range h {
		s.nodes = append(s.nodes, &s.space[i])
	}
	for i, c := range h {
		n := Node{Next: s.node(c.Next), Alt: s.node(c.Alt), Num: c.Num}
		if c.Kids != nil {
			n.Kids = make([]*Node, len(c.Kids))
			for j, kid := range c.Kids {
				n.Kids[j] = s.node(kid)
			}
			n.Kids = n.Kids[:c.Len]
		}
		if c.Peers != nil {
			n.Peers = map[*Node]bool{}
			for peer, value := range c.Peers {
				n.Peers[s.node(peer)] = value
			}
		}
		if c.Named != nil {
			n.Named = map[int]*Node{}
			for key, value := range c.Named {
				n.Named[key] = s.node(value)
			}
		}
		s.space[i] = n
	}
}

// A state is what contracts can see of a store at one moment.
type state struct {
	all, footprint Set
	// held has the nodes in each field of each node, or its number; twice those that are in it more than once.
	held, twice [len(fieldNames)][MaxNodes]Set
	// first has Kids[0] or Named[0], and size the length of the slice or map.
	first, size [len(fieldNames)][MaxNodes]Set
}

func (s *store) read(into *state, fields []Field, footprint Set) {
	into.all = 1<<len(s.nodes) - 1
	into.footprint = footprint & into.all
	for _, f := range fields {
		for i, n := range s.nodes {
			var held, twice, first Set
			size := 0
			add := func(target *Node, isFirst bool) {
				x := s.name(target)
				twice |= held & x
				held |= x
				if size++; isFirst {
					first = x
				}
			}
			switch f {
			case Next:
				held = s.name(n.Next)
			case Alt:
				held = s.name(n.Alt)
			case Num:
				held = Set(n.Num)
			case Kids:
				for j, kid := range n.Kids {
					add(kid, j == 0)
				}
			case Peers:
				for peer := range n.Peers {
					add(peer, false)
				}
			case Named:
				for key, value := range n.Named {
					add(value, key == 0)
				}
			}
			into.held[f][i], into.twice[f][i], into.first[f][i], into.size[f][i] = held, twice, first, Set(size)
		}
	}
}

// sharesStorage reports whether two nodes hold the same map, or slices that overlap.
func (s *store) sharesStorage() bool {
	address := func(v any) uintptr { return reflect.ValueOf(v).Pointer() }
	for i, n := range s.nodes {
		for _, m := range s.nodes[:i] {
			if n.Peers != nil && address(n.Peers) == address(m.Peers) || n.Named != nil && address(n.Named) == address(m.Named) {
				return true
			}
			for j, ours := 0, n.Kids[:cap(n.Kids)]; j < len(ours); j++ {
				for k, theirs := 0, m.Kids[:cap(m.Kids)]; k < len(theirs); k++ {
					if &ours[j] == &theirs[k] {
						return true
					}
				}
			}
		}
	}
	return false
}
