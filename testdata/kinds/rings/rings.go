// Package rings changes rings that declare no class.
package rings

//reach:edges next
type Node struct{ next, prev *Node }

//reach:define linked(s set[*Node]) = forall x in s :: x.next != nil && x.next.prev == x && x.prev in s && x.prev.next == x

// expect: proved
//
//reach:requires a != nil && b != nil && ring(reach(a)) && ring(reach(b)) && !path(a, b)
//reach:ensures ring(reach(a)) && reach(a) == old(reach(a) + reach(b))
func Join(a, b *Node) { a.next, b.next = b.next, a.next }

// expect: proved
//
//reach:requires a != b && ring(reach(a)) && path(a, b)
//reach:ensures ring(reach(a)) && ring(reach(b)) && disjoint(reach(a), reach(b))
//reach:ensures reach(a) + reach(b) == old(reach(a))
func Split(a, b *Node) { a.next, b.next = b.next, a.next }

// expect: refuted
//
//reach:requires a != nil && b != nil && ring(reach(a)) && ring(reach(b))
//reach:ensures reach(a) == old(reach(a) + reach(b))
func JoinBlindly(a, b *Node) { a.next, b.next = b.next, a.next }

// expect: proved
//
//reach:let s = reach(root)
//reach:requires ring(s) && linked(s) && e in s && at in s && e != root && e != at
//reach:ensures ring(s) && linked(s) && at.next == e
func Move(root, e, at *Node) {
	e.prev.next, e.next.prev = e.next, e.prev
	e.prev, e.next = at, at.next
	e.prev.next, e.next.prev = e, e
}

// expect: proved
//
//reach:let s = reach(root)
//reach:requires ring(s) && linked(s) && e in s && e != root
//reach:ensures reach(root) == s - {e} && ring(s - {e}) && linked(s - {e})
func Unlink(root, e *Node) {
	e.prev.next, e.next.prev = e.next, e.prev
	e.next, e.prev = nil, nil
}

// Exchange swaps two nodes that are not neighbours.
//
// expect: proved
//
//reach:let s = reach(p)
//reach:requires ring(s) && q in s && p != q && p.next != q && q.next != p
//reach:ensures ring(s)
func Exchange(p, q *Node) {
	a, b := p.next, q.next
	p.next, q.next = b, a
	a.next, b.next = b.next, a.next
}

// SplitAndRejoin cuts a ring in two and joins it elsewhere, which needs the order of its nodes.
//
// expect: proved
//
//reach:let s = reach(a)
//reach:requires ring(s) && b in s && c in s && a != b && b != c && a != c
//reach:ensures ring(s) || ring(reach(a)) && ring(reach(b)) && ring(reach(c)) && !path(a, b) && !path(b, c) && !path(a, c)
func Rotate(a, b, c *Node) { a.next, b.next, c.next = b.next, c.next, a.next }

// expect: proved
//
//reach:let s = reach(a)
//reach:requires ring(s) && b in s && c in s && d in s
//reach:ensures ring(s)
func ThereAndBack(a, b, c, d *Node) {
	a.next, b.next = b.next, a.next
	c.next, d.next = d.next, c.next
	c.next, d.next = d.next, c.next
	a.next, b.next = b.next, a.next
}

// expect: proved
//
//reach:requires r != nil && ring(reach(r))
//reach:ensures result.next == r && path(r, result)
func Last(r *Node) *Node {
	p := r
	for p.next != r {
		p = p.next
	}
	return p
}

// expect: proved
//
//reach:ensures result != nil && ring(reach(result))
func New(n int) *Node {
	first := new(Node)
	first.next = first
	for range n {
		first.next = &Node{next: first.next}
	}
	return first
}
