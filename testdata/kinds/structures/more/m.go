// Package more has a trie, and trees that are built by recursion.
package more

//reach:edges kids
//reach:invariant acyclic()
type Trie struct {
	kids map[rune]*Trie
	end  bool
}

// expect: proved
func (t *Trie) Insert(word string) {
	for _, r := range word {
		next, ok := t.kids[r]
		if !ok {
			next = &Trie{kids: map[rune]*Trie{}}
			t.kids[r] = next
		}
		t = next
	}
	t.end = true
}

// expect: proved
func (t *Trie) Prune() bool {
	for r, k := range t.kids {
		if k.Prune() {
			delete(t.kids, r)
		}
	}
	return !t.end && len(t.kids) == 0
}

//reach:edges left right
//reach:invariant acyclic()
type Tree struct {
	left, right *Tree
	key         int
}

// expect: proved
func (t *Tree) Copy() *Tree {
	if t == nil {
		return nil
	}
	return &Tree{t.left.Copy(), t.right.Copy(), t.key}
}

// expect: proved
func Build(keys []int) *Tree {
	if len(keys) == 0 {
		return nil
	}
	m := len(keys) / 2
	t := &Tree{key: keys[m]}
	t.left = Build(keys[:m])
	t.right = Build(keys[m+1:])
	return t
}
