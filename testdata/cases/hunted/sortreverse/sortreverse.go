package sortreverse

import "sort"

//reach:edges kids
//reach:invariant forall i int :: 0 <= i && i < len(self.kids) ==> self.kids[i] != nil && self.kids[i].pos == i
type Node struct {
	kids   []*Node
	pos, w int
}

type byW []*Node

func (s byW) Len() int {
	return len(s)
}
func (s byW) Less(i, j int) bool {
	return s[i].w < s[j].w
}
func (s byW) Swap(i, j int) {
	s[i], s[j] = s[j], s[i]
}

// expect: caught
func Order(n *Node) {
	sort.Sort(sort.Reverse(byW(n.kids)))
}
