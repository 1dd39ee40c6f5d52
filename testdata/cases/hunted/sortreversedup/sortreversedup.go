package sortreversedup

import "sort"

//reach:edges kids
//reach:invariant unshared()
type Node struct {
	kids []*Node
	w    int
}

type byW []*Node

func (s byW) Len() int {
	return len(s)
}
func (s byW) Less(i, j int) bool {
	return s[i].w < s[j].w
}
func (s byW) Swap(i, j int) {
	s[i] = s[j]
	s[j] = s[i]
}

// expect: caught
func Order(n *Node) {
	sort.Stable(sort.Reverse(byW(n.kids)))
}
