package bdd

import (
	"maps"
	"slices"
)

//reach:define adjacent(x, y *Var) = x != nil && y != nil && x.owner == y.owner && x.level < y.level && x.level+1 == y.level && y.level != bottom

// A node of x is tangled if it has a child of y: moving x down would put it out of order.
//reach:define tangled(n *Node, x, y *Var) = n.v == x && (n.lo.v == y || n.hi.v == y)

// Midway through a swap, edges run both ways between x and y, but never one after the other.
//reach:define under(n, c *Node, x, y *Var) = owns(n.v.owner, c) && (c.v.level > n.v.level || n.v == y && c.v == x) &&
//reach:more (n.v == y ==> !tangled(c, x, y))
//reach:define midway(x, y *Var) = acyclic[lo, hi]() && (forall v *Var :: ranked(v) && tabled(v) && cached(v)) &&
//reach:more forall n *Node :: filed(n) && n.v != nil &&
//reach:more (n.v.level == bottom && n.lo == nil && n.hi == nil || under(n, n.lo, x, y) && under(n, n.hi, x, y)) &&
//reach:more (tangled(n, x, y) ==> (n.lo.v == y ==> n.lo.lo.v != x && n.lo.hi.v != x) && (n.hi.v == y ==> n.hi.lo.v != x && n.hi.hi.v != x))

// Swap exchanges x with y, which must be directly below it in the order.
// Every Node keeps its address and its meaning.
func Swap(x, y *Var) {
	if x.owner != y.owner || y.level == bottom || x.level >= y.level || x.level+1 != y.level {
		panic("bdd: variables are not adjacent")
	}
	nodes := slices.Collect(maps.Values(x.unique)) // the loop changes the table
	//reach:invariant midway(x, y) && forall m *Manager :: constant(m, m.zero) && constant(m, m.one)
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
//reach:requires n != nil && adjacent(x, y) && tangled(n, x, y)
//reach:preserves midway(x, y)
//reach:ensures forall k *Node :: tangled(k, x, y) ==> k != n && !fresh(k) && old(tangled(k, x, y))
//reach:ensures forall k *Node :: !fresh(k) && k != n ==> k.v == old(k.v)
func (n *Node) untangle(x, y *Var) {
	f00, f01 := n.lo.cofactors(y)
	f10, f11 := n.hi.cofactors(y)
	n.refile(y, x.node(f00, f10), x.node(f01, f11))
}

// refile gives n a new test, and moves it to that test's place in the tables.
func (n *Node) refile(v *Var, lo, hi *Node) {
	if _, taken := v.unique[branches{lo, hi}]; taken {
		panic("bdd: two nodes for one function")
	}
	delete(n.v.unique, branches{n.lo, n.hi})
	n.v, n.lo, n.hi = v, lo, hi
	v.unique[branches{lo, hi}] = n
}
