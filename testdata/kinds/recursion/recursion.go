// Package recursion guards a graph with recursive searches that have no contracts.
package recursion

import "errors"

//reach:edges deps
//reach:invariant acyclic()
type Node struct{ deps []*Node }

func (n *Node) needs(t *Node) bool {
	if n == t {
		return true
	}
	for _, d := range n.deps {
		if d.needs(t) {
			return true
		}
	}
	return false
}

// expect: proved
func (n *Node) Add(d *Node) {
	if !d.needs(n) {
		n.deps = append(n.deps, d)
	}
}

// expect: refuted
func (n *Node) AddBackward(d *Node) {
	if !n.needs(d) {
		n.deps = append(n.deps, d)
	}
}

func check(n, t *Node) error {
	if n == t {
		return errors.New("cycle")
	}
	for _, d := range n.deps {
		if err := check(d, t); err != nil {
			return err
		}
	}
	return nil
}

// expect: proved
func (n *Node) AddChecked(d *Node) error {
	if err := check(d, n); err != nil {
		return err
	}
	n.deps = append(n.deps, d)
	return nil
}

// expect: proved
func (n *Node) AddByClosure(d *Node) {
	seen := map[*Node]bool{}
	var visit func(*Node) bool
	visit = func(v *Node) bool {
		if v == n {
			return true
		}
		if seen[v] {
			return false
		}
		seen[v] = true
		for _, w := range v.deps {
			if visit(w) {
				return true
			}
		}
		return false
	}
	if !visit(d) {
		n.deps = append(n.deps, d)
	}
}

func marking(v, t *Node, seen map[*Node]struct{}) bool {
	if v == t {
		return true
	}
	seen[v] = struct{}{}
	for _, w := range v.deps {
		if _, ok := seen[w]; !ok && marking(w, t, seen) {
			return true
		}
	}
	return false
}

// expect: proved
func (n *Node) AddMarking(d *Node) {
	if !marking(d, n, map[*Node]struct{}{}) {
		n.deps = append(n.deps, d)
	}
}

// expect: refuted
func (n *Node) AddWithStaleMarks(d *Node, seen map[*Node]struct{}) {
	if !marking(d, n, seen) {
		n.deps = append(n.deps, d)
	}
}

func within(v, t *Node, depth int) bool {
	if v == t {
		return true
	}
	for _, w := range v.deps {
		if depth > 0 && within(w, t, depth-1) {
			return true
		}
	}
	return false
}

// expect: rejected
func (n *Node) AddWithin(d *Node) {
	if !within(d, n, 100) {
		n.deps = append(n.deps, d)
	}
}

// expect: rejected
func (n *Node) AddForgettingTarget(d *Node) {
	target := n
	var visit func(*Node) bool
	visit = func(v *Node) bool {
		if v == target {
			return true
		}
		for _, w := range v.deps {
			if visit(w) {
				return true
			}
		}
		target = nil
		return false
	}
	if !visit(d) {
		n.deps = append(n.deps, d)
	}
}

// expect: proved
func (n *Node) AddByQueue(d *Node) {
	seen := map[*Node]struct{}{}
	for queue := []*Node{d}; len(queue) > 0; {
		v := queue[0]
		if queue = queue[1:]; v == n {
			return
		}
		if _, ok := seen[v]; ok {
			continue
		}
		seen[v] = struct{}{}
		for _, w := range v.deps {
			queue = append(queue, w)
		}
	}
	n.deps = append(n.deps, d)
}
