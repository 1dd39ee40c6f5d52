// Package trie keeps its edges in an array.
package trie

//reach:edges kids
//reach:invariant acyclic()
type Node struct {
	kids [26]*Node
	end  bool
}

// expect: proved
func New() *Node { return &Node{} }

// expect: proved
func (n *Node) Insert(word string) {
	for i := 0; i < len(word); i++ {
		c := word[i] - 'a'
		if n.kids[c] == nil {
			n.kids[c] = &Node{}
		}
		n = n.kids[c]
	}
	n.end = true
}

// expect: proved
func (n *Node) Prune(c int) { n.kids[c] = nil }

// expect: proved
func (n *Node) Reset() { n.kids = [26]*Node{} }

// expect: proved
func (n *Node) Swap(i, j int) { n.kids[i], n.kids[j] = n.kids[j], n.kids[i] }

// expect: refuted
func (n *Node) Graft(c int, m *Node) { n.kids[c] = m }

// expect: refuted
func (n *Node) Adopt(m *Node) { n.kids = m.kids }

// expect: refuted
func (n *Node) ThroughSlice(m *Node) { copy(n.kids[:], m.kids[:]) }

// expect: proved
//
//reach:requires m != nil
//reach:ensures result <==> path(n, m)
func (n *Node) Has(m *Node) bool {
	if n == nil {
		return false
	}
	if n == m {
		return true
	}
	for _, k := range n.kids {
		if k.Has(m) {
			return true
		}
	}
	return false
}
