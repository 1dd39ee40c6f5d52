// Package lists holds the list operations that are timed beside GRASShopper's. Each contract says
// exactly which paths there are afterwards.
package lists

// Node is a node of a singly linked list.
//
//reach:edges next
type Node struct {
	next *Node
	key  int
}

// Reverse turns the list around in place and returns its new head.
//
//reach:footprint dag reach(head)
//reach:ensures reach(result) == old(reach(head))
//reach:ensures forall x, y *Node :: path(x, y) <==> old(path(y, x))
func Reverse(head *Node) *Node {
	var done *Node
	rest := head
	//reach:invariant reach(done) + reach(rest) == footprint && disjoint(reach(done), reach(rest))
	//reach:invariant forall x in reach(rest) :: forall y *Node :: path(x, y) <==> old(path(x, y))
	//reach:invariant forall x in reach(done) :: forall y *Node :: path(x, y) <==> old(path(y, x))
	for rest != nil {
		next := rest.next
		rest.next = done
		done, rest = rest, next
	}
	return done
}

// Concat links the list b to the end of the list a and returns the head of the whole.
//
//reach:footprint dag reach(a) + reach(b)
//reach:requires disjoint(reach(a), reach(b))
//reach:ensures reach(result) == old(reach(a) + reach(b))
//reach:ensures forall x, y *Node :: path(x, y) <==> old(path(x, y) || path(a, x) && path(b, y))
func Concat(a, b *Node) *Node {
	if a == nil {
		return b
	}
	last := a
	//reach:invariant path(a, last)
	for last.next != nil {
		last = last.next
	}
	last.next = b
	return a
}

// Insert puts the lone node n before the first node whose key is no less, and returns the head.
//
//reach:footprint dag reach(head) + {n}
//reach:requires n != nil && n.next == nil && n !in reach(head)
//reach:ensures reach(result) == old(reach(head)) + {n}
//reach:ensures forall x, y in old(reach(head)) :: path(x, y) <==> old(path(x, y))
//reach:ensures forall x in old(reach(head)) :: path(n, x) <==> path(n.next, x)
//reach:ensures forall x in old(reach(head)) :: path(x, n) <==> !path(n, x)
func Insert(head, n *Node) *Node {
	if head == nil || n.key <= head.key {
		n.next = head
		return n
	}
	prev := head
	//reach:invariant path(head, prev)
	for prev.next != nil && prev.next.key < n.key {
		prev = prev.next
	}
	n.next = prev.next
	prev.next = n
	return head
}

// Remove takes n out of the list and returns the head.
//
//reach:footprint dag reach(head)
//reach:requires n in reach(head)
//reach:ensures reach(result) == old(reach(head)) - {n}
//reach:ensures forall x, y in footprint :: path(x, y) <==> x == y || x != n && y != n && old(path(x, y))
func Remove(head, n *Node) *Node {
	rest := n.next
	if head == n {
		n.next = nil
		return rest
	}
	prev := head
	//reach:invariant path(head, prev) && path(prev, n) && prev != n
	for prev.next != n {
		prev = prev.next
	}
	prev.next, n.next = rest, nil
	return head
}
