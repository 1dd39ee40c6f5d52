// Package search guards a graph with searches that have few or no annotations.
package search

//reach:edges deps
//reach:invariant acyclic()
type Node struct{ deps []*Node }

func reachesByStack(from, to *Node) bool {
	seen := map[*Node]bool{}
	stack := []*Node{from}
	for len(stack) > 0 {
		n := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if n == to {
			return true
		}
		if seen[n] {
			continue
		}
		seen[n] = true
		stack = append(stack, n.deps...)
	}
	return false
}

// expect: proved
func (n *Node) AddByStack(d *Node) {
	if !reachesByStack(d, n) {
		n.deps = append(n.deps, d)
	}
}

// expect: proved
//
//reach:requires from != nil && to != nil
//reach:ensures result <==> path(from, to)
func reachesByQueue(from, to *Node) bool {
	seen := map[*Node]bool{from: true}
	for queue := []*Node{from}; len(queue) > 0; {
		n := queue[0]
		queue = queue[1:]
		if n == to {
			return true
		}
		for _, d := range n.deps {
			if !seen[d] {
				seen[d] = true
				queue = append(queue, d)
			}
		}
	}
	return false
}

// expect: proved
//
//reach:requires from != nil && to != nil
//reach:ensures result <==> path(from, to)
func reachesWithoutMarks(from, to *Node) bool {
	work := []*Node{from}
	for len(work) > 0 {
		n := work[len(work)-1]
		if n == to {
			return true
		}
		work = append(work[:len(work)-1], n.deps...)
	}
	return false
}

// expect: proved
//
//reach:requires to != nil
//reach:ensures result <==> path(from, to)
func reachesByIndex(from, to *Node) bool {
	if from == nil {
		return false
	}
	found := from == to
	for i := 0; i < len(from.deps) && !found; i++ {
		found = reachesByIndex(from.deps[i], to)
	}
	return found
}

// expect: proved
//
//reach:requires from != nil && to != nil && seen != nil
//reach:requires forall x in elems(seen) :: path(x, to) ==> x != from && path(x, from)
//reach:ensures result <==> path(from, to)
//reach:ensures !result ==> forall x in elems(seen) - old(elems(seen)) :: !path(x, to)
func reachesMarking(from, to *Node, seen map[*Node]struct{}) bool {
	if from == to {
		return true
	}
	if _, ok := seen[from]; ok {
		return false
	}
	seen[from] = struct{}{}
	//reach:invariant forall x in elems(seen) - old(elems(seen)) - {from} :: !path(x, to)
	for _, d := range from.deps {
		if d != nil && reachesMarking(d, to, seen) {
			return true
		}
	}
	return false
}

// expect: proved
func (n *Node) Clone() *Node {
	twin := &Node{}
	for _, d := range n.deps {
		twin.deps = append(twin.deps, d.Clone())
	}
	return twin
}

// expect: refuted
func (n *Node) AddStoppingEarly(d *Node) {
	for _, x := range d.deps {
		if reachesByStack(x, n) {
			return
		}
	}
	n.deps = append(n.deps, d)
}
