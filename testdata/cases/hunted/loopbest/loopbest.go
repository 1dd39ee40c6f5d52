package loopbest

//reach:edges next
//reach:invariant acyclic()
type Node struct {
	next *Node
	val  int
}

type Worker struct{ Jobs int }

// expect: caught
func Assign(ws []Worker, load []int, job, after *Node) {
	best, least := &ws[0], load[0]
	for i, l := range load {
		if l < least {
			best, least = &ws[i], l
		}
	}
	best.Jobs++
	job.next = after
}
