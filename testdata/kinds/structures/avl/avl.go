// Package avl is a search tree in which no node is shared.
package avl

//reach:edges left right
//reach:invariant acyclic() && unshared()
type node struct {
	left, right *node
	key, height int
}

//reach:invariant self.root != nil ==> forall x *node :: !edge(x, self.root)
//reach:invariant forall t *Tree :: t != self && t.root != nil ==> t.root != self.root
type Tree struct{ root *node }

// expect: proved
func (t *Tree) Insert(k int) {
	p := &t.root
	for *p != nil {
		if k < (*p).key {
			p = &(*p).left
		} else {
			p = &(*p).right
		}
	}
	*p = &node{key: k}
}

// expect: proved
func (t *Tree) RotateRoot() {
	x := t.root
	if x == nil || x.right == nil {
		return
	}
	y := x.right
	x.right = y.left
	y.left = x
	t.root = y
}

// expect: proved
func (t *Tree) DeleteMin() {
	if t.root == nil {
		return
	}
	var parent *node
	n := t.root
	for n.left != nil {
		parent, n = n, n.left
	}
	if parent == nil {
		t.root = n.right
	} else {
		parent.left = n.right
	}
	n.right = nil
}
