package panicowned

//reach:edges kids
type Node struct {
	kids []*Node
}

//reach:requires a != nil && b != nil && a != b
func move(a, b *Node, limit int) {
	a.kids = b.kids
	if len(a.kids) > limit {
		panic("too many")
	}
	b.kids = nil
}
func try(a, b *Node) {
	defer func() { recover() }()
	move(a, b, 0)
}

// expect: caught
//
//reach:requires a != nil && b != nil && a != b
//reach:ensures result
func Take(a, b *Node) bool {
	try(a, b)
	if len(a.kids) == 0 || len(b.kids) == 0 {
		return true
	}
	first := b.kids[0]
	a.kids[0] = nil
	return first == b.kids[0]
}
