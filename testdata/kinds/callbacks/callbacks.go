// Package callbacks has code that runs where a callee's own proof does not cover it.
package callbacks

//reach:edges next
//reach:invariant acyclic()
type Node struct {
	next *Node
	val  int
}

// expect: proved
func CutThen(n *Node, f func()) {
	n.next = nil
	f()
}

// expect: rejected
func LiteralBreaks(n *Node) { CutThen(n, func() { n.next = n }) }

// expect: proved
func (n *Node) Drain(yield func(*Node) bool) {
	n.next = nil
	yield(n)
}

// expect: rejected
func RangeBodyBreaks(n *Node) {
	for m := range n.Drain {
		m.next = m
	}
}

// expect: proved
//
//reach:requires k > 0
func positive(k int) {}

func countDown(k int) {
	positive(k)
	if k > 0 {
		countDown(k - 1)
	}
}

// expect: rejected
//
//reach:requires k > 0
func PreconditionDeepInRecursion(k int) { countDown(k) }

func countDownGuarded(k int) {
	if k > 0 {
		positive(k)
		countDownGuarded(k - 1)
	}
}

// expect: proved
//
//reach:requires k > 0
func GuardedRecursion(k int) { countDownGuarded(k) }

// expect: rejected
func AssertionDeepInLiteral() {
	var down func(k int)
	down = func(k int) {
		//reach:assert k > 0
		if k > 0 {
			down(k - 1)
		}
	}
	down(1)
}

var hook func()

// The second round's node is in reach of the first round's literal.
//
// expect: rejected
func CapturedInEarlierRound() {
	var last *Node
	for range 2 {
		last = new(Node)
		hook()
		//reach:assert last.val == 0
		hook = func() { last.val = 1 }
	}
}

// expect: rejected
//
//reach:ensures result == 0
func LiteralMadeInRecursion() int {
	x := 0
	var set func()
	var down func(int)
	down = func(k int) {
		if k == 0 {
			set = func() { x = 1 }
			return
		}
		down(k - 1)
	}
	down(1)
	x = 0
	set()
	return x
}
