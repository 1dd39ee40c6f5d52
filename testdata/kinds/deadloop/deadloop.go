// Package deadloop has a loop that no run reaches, behind so many conditions that this shows only inside it.
package deadloop

//reach:edges next
//reach:invariant acyclic()
type Node struct{ next *Node }

func trim(n *Node, done bool, code int) {
	if done {
		return
	}
	switch code {
	case 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14:
		return
	}
	if done {
		for code > 0 {
			if code--; code > 2 {
				continue
			}
			n.next = n
		}
	}
	n.next = nil
}

// expect: proved
func (n *Node) Trim(done bool, code int) { trim(n, done, code) }

// expect: refuted
func (n *Node) TrimAndLoop(done bool, code int) {
	trim(n, done, code)
	n.next = n
}
