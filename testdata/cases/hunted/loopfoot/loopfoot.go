package loopfoot

//reach:edges next
type Node struct {
	next *Node
	val  int
}

type Totals struct{ small, large int }

// expect: caught
//
//reach:footprint {a}
//reach:requires a != nil && t != nil && b != nil
func Tally(t *Totals, xs []int, a, b *Node) {
	sum := &t.small
	for _, x := range xs {
		if x > 100 {
			sum = &t.large
		}
	}
	*sum++
	b.val = 1
}
