// Package sets holds the union-find that is timed beside GRASShopper's. Each contract says exactly
// which paths there are afterwards.
package sets

// An Item belongs to the set of its root, which has no parent.
//
//reach:edges parent
//reach:invariant acyclic()
type Item struct{ parent *Item }

//reach:define root(x, r *Item) = path(x, r) && r.parent == nil

// Find returns the root of it, and points every item on the way straight at that root. So a path
// is lost if it joins that way below its end, and does not end at the root.
//
//reach:requires it != nil
//reach:ensures old(root(it, result)) && result.parent == nil
//reach:ensures forall x, y *Item :: path(x, y) <==> old(path(x, y)) &&
//reach:more (y == result || forall z *Item :: old(path(x, z) && path(it, z) && path(z, y)) ==> z == y)
func Find(it *Item) *Item {
	if it.parent == nil {
		return it
	}
	top := Find(it.parent)
	it.parent = top
	return top
}

// Union joins the sets of a and b under the root of b.
//
//reach:requires a != nil && b != nil
//reach:ensures old(root(b, result))
//reach:ensures forall x, r *Item :: root(x, r) <==>
//reach:more old(root(x, r) && !path(a, r) || r == result && exists s *Item :: root(x, s) && root(a, s))
func Union(a, b *Item) *Item {
	ra, rb := Find(a), Find(b)
	if ra != rb {
		ra.parent = rb
	}
	return rb
}
