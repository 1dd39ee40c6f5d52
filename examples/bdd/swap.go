package bdd

import (
	"maps"
	"slices"
)

// A node of x is tangled if it has a child of y: moving x down would put it out of order.
//reach:define tangled(n *Node, x, y *Var) = n.v == x && (n.lo.v == y || n.hi.v == y)

// Midway through a swap, edges run both ways between x and y, but never one after the other.
//reach:define under(n, c *Node, x, y *Var) = owns(n.v.owner, c) && (c.v.level > n.v.level || n.v == y && c.v == x) &&
//reach:more (n.v == y ==> !tangled(c, x, y)) && (n.v == x && c.v == y ==> c.lo.v != x && c.hi.v != x)
//reach:define midway(x, y *Var) = acyclic() && (forall v *Var :: tabled(v)) &&
//reach:more forall n *Node :: filed(n) && n.v != nil && (leaf(n) || under(n, n.lo, x, y) && under(n, n.hi, x, y))

// Swap exchanges x with y, which must be directly below it in the order.
// Every Node keeps its address and its meaning.
func Swap(x, y *Var) {
	if x.owner != y.owner || x.level == bottom || y.level == bottom || x.level+1 != y.level {
		panic("bdd: variables are not adjacent")
	}
	nodes := slices.Collect(maps.Values(x.unique)) // the loop changes the table
	//reach:invariant midway(x, y) && forall m *Manager :: constant(m, m.zero) && constant(m, m.one)
	//reach:invariant forall v *Var :: cached(v)
	//reach:invariant forall n *Node :: tangled(n, x, y) ==> n in elems(nodes) - visited()
	for _, n := range nodes {
		if n.v == x && (n.lo.v == y || n.hi.v == y) {
			n.untangle(x, y)
		}
	}
	x.level, y.level = y.level, x.level
	clear(x.cache) // its results may start with y
}

// untangle rewrites n to test y and then x.
//
//reach:helper
//reach:requires tangled(n, x, y) && y != nil && x.owner == y.owner && x.level+1 == y.level && x.level < y.level
//reach:requires y.level != bottom && forall v *Var :: ranked(v) && apart(v)
//reach:preserves midway(x, y)
//reach:ensures forall k *Node :: tangled(k, x, y) ==> k != n && !fresh(k) && old(tangled(k, x, y))
//reach:ensures n.v == y && forall k *Node :: !fresh(k) && k != n ==> k.v == old(k.v)
func (n *Node) untangle(x, y *Var) {
	f00, f01 := n.lo.cofactors(y)
	f10, f11 := n.hi.cofactors(y)
	lo, hi := x.node(f00, f10), x.node(f01, f11)
	// No other node has n's meaning, so its new place is free. That is beyond a proof about shape.
	if _, taken := y.unique[branches{lo, hi}]; taken {
		panic("bdd: two nodes for one function")
	}
	delete(x.unique, branches{n.lo, n.hi})
	n.v, n.lo, n.hi = y, lo, hi
	y.unique[branches{lo, hi}] = n
}
