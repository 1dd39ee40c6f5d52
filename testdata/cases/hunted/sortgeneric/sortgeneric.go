package sortgeneric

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
func desc[T sort.Interface](s T) {
	sort.Sort(sort.Reverse(s))
}

// expect: caught
func Order(n *Node) {
	desc(byW(n.kids))
}
