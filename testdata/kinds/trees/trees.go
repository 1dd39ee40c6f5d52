// Package trees changes trees and lists.
package trees

//reach:edges left right
//reach:invariant acyclic()
type Tree struct {
	left, right *Tree
	key         int
}

// expect: proved
//
//reach:requires x != nil && x.right != nil
//reach:preserves unshared(reach(x))
//reach:ensures reach(result) == old(reach(x))
//reach:footprint dag reach(x)
func rotateLeft(x *Tree) *Tree {
	y := x.right
	x.right = y.left
	y.left = x
	return y
}

// expect: proved
func (t *Tree) Insert(key int) {
	for {
		next := &t.left
		if key > t.key {
			next = &t.right
		}
		if *next == nil {
			*next = &Tree{key: key}
			return
		}
		t = *next
	}
}

// expect: proved
func Put(root **Tree, key int) {
	p := root
	for *p != nil {
		if key < (*p).key {
			p = &(*p).left
		} else {
			p = &(*p).right
		}
	}
	*p = &Tree{key: key}
}

// expect: proved
//
//reach:footprint dag reach(t)
//reach:ensures result != nil && (t != nil ==> result == t) && (t == nil ==> fresh(result)) && closed()
//reach:ensures reach(result) == footprint
//reach:ensures forall x, y in old(footprint) :: path(x, y) <==> old(path(x, y))
func insert(t *Tree, key int) *Tree {
	if t == nil {
		return &Tree{key: key}
	}
	if key < t.key {
		t.left = insert(t.left, key)
	} else {
		t.right = insert(t.right, key)
	}
	return t
}

// expect: proved
//
//reach:footprint dag reach(t)
//reach:ensures forall x, y *Tree :: edge(x, y) <==> old(edge(x, y))
//reach:ensures forall x, y *Tree :: path(x, y) <==> old(path(x, y))
func Mirror(t *Tree) {
	if t != nil {
		t.left, t.right = t.right, t.left
		Mirror(t.left)
		Mirror(t.right)
	}
}

// expect: proved
//
//reach:ensures t != nil ==> fresh(result)
func Copy(t *Tree) *Tree {
	if t == nil {
		return nil
	}
	return &Tree{Copy(t.left), Copy(t.right), t.key}
}

// expect: proved
func Build(depth int) *Tree {
	if depth == 0 {
		return nil
	}
	t := new(Tree)
	t.left = Build(depth - 1)
	t.right = Build(depth - 1)
	return t
}

// expect: rejected
func BuildPublished(depth int, pick func(*Tree) *Tree) *Tree {
	t := new(Tree)
	t.left = pick(t)
	return t
}

// expect: rejected
func BuildCaptured(pick func(func() *Tree) *Tree) *Tree {
	t := new(Tree)
	t.left = pick(func() *Tree { return t })
	return t
}

// expect: rejected
func BuildPublishedLater(n int, out *[]*Tree, pick func() *Tree) {
	t := new(Tree)
	for range n {
		t.left = pick()
		*out = append(*out, t)
	}
}

// expect: proved
func (t *Tree) DeleteMin() {
	parent := t
	for parent.left.left != nil {
		parent = parent.left
	}
	parent.left = parent.left.right
}

//reach:edges next
//reach:invariant acyclic()
type Cell struct {
	next *Cell
	key  int
}

// expect: proved
//
//reach:ensures forall x in reach(result) :: x.key != key
func RemoveAll(head *Cell, key int) *Cell {
	dummy := &Cell{next: head}
	//reach:invariant acyclic() && path(dummy, p) && forall x in reach(dummy.next) - reach(p.next) :: x.key != key
	for p := dummy; p.next != nil; {
		if p.next.key == key {
			p.next = p.next.next
		} else {
			p = p.next
		}
	}
	return dummy.next
}

// expect: proved
//
//reach:requires disjoint(reach(a), reach(b))
func Merge(a, b *Cell) *Cell {
	var dummy Cell
	tail := &dummy
	//reach:invariant tail != nil && acyclic() && disjoint(reach(a), reach(b)) && !path(a, tail) && !path(b, tail)
	for a != nil && b != nil {
		if a.key < b.key {
			tail.next, a = a, a.next
		} else {
			tail.next, b = b, b.next
		}
		tail = tail.next
	}
	if tail.next = a; a == nil {
		tail.next = b
	}
	return dummy.next
}

// expect: proved
//
//reach:ensures result == nil ==> forall x in reach(head) :: x.key != key
func Find(head *Cell, key int) *Cell {
	for c := head; c != nil; c = c.next {
		if c.key == key {
			return c
		}
	}
	return nil
}

// expect: proved
//
//reach:requires head != nil
//reach:ensures path(head, result)
func Middle(head *Cell) *Cell {
	slow, fast := head, head
	for fast.next != nil && fast.next.next != nil {
		slow, fast = slow.next, fast.next.next
	}
	return slow
}

// expect: proved
//
//reach:requires forall x *Cell :: x.next != nil ==> x.key < x.next.key
//reach:requires a != nil && b != nil && b.key > a.key
//reach:ensures !path(b, a)
func Ordered(a, b *Cell) {}

// expect: proved
//
//reach:ensures forall x in reach(head) :: x.key == 0
func Zero(head *Cell) {
	for c := head; c != nil; c = c.next {
		c.key = 0
	}
}
