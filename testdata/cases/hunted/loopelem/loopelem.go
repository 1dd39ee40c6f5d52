package loopelem

//reach:edges next
//reach:invariant acyclic()
type Node struct {
	next *Node
	val  int
}

type Rule struct{ Hits int }

// expect: caught
func Apply(names []string, rules []Rule, name string, a, b *Node) {
	var rule *Rule
	for i, n := range names {
		if n == name {
			rule = &rules[i]
		}
	}
	if rule == nil {
		return
	}
	rule.Hits++
	a.next = b
}
