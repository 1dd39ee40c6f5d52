package heaptest

import (
	"math/rand/v2"

	"github.com/reachvet/reachvet/internal/logic"
)

// Nodes is the most that the heaps have on which Random runs a program.
const Nodes = 3

// A machine is a real heap, and three arguments. Node 0 is nil, and so is args[3].
type machine struct {
	next [Nodes + 1]int
	args [4]int
}

func (m *machine) path(x, y int) bool {
	for range Nodes {
		if x == y {
			return x != 0
		}
		x = m.next[x]
	}
	return false
}

// machines returns every heap of up to Nodes nodes, with every choice of arguments.
func machines() (all []*machine) {
	const heaps, choices = (Nodes + 1) * (Nodes + 1) * (Nodes + 1), Nodes * Nodes * Nodes
	for code := range heaps * choices {
		m := new(machine)
		for i := range Nodes {
			m.next[i+1], code = code%(Nodes+1), code/(Nodes+1)
			m.args[i], code = 1+code%Nodes, code/Nodes
		}
		all = append(all, m)
	}
	return all
}

// Random returns a program of assumptions, guarded writes and one obligation. It runs the same
// statements on every small heap, without any formula, and reports whether one breaks the obligation.
func Random(seed uint64) (l *List, broken bool) {
	random, l, runs := rand.New(rand.NewPCG(seed, 0)), NewList(), machines()
	args := []*logic.Term{l.Argument("a"), l.Argument("b"), l.Argument("c"), logic.Zero(l.Node)}
	condition := func() (*logic.Term, func(*machine) bool) {
		i := random.IntN(3)
		j, want := (i+1+random.IntN(2))%3, random.IntN(2) == 0
		term, holds := l.Graph().Path(args[i], args[j]), func(m *machine) bool { return m.path(m.args[i], m.args[j]) }
		if random.IntN(4) == 0 {
			term, holds = logic.Eq(l.After(args[i]), args[j]), func(m *machine) bool { return m.next[m.args[i]] == m.args[j] }
		}
		return logic.Iff(term, logic.Truth(want)), func(m *machine) bool { return holds(m) == want }
	}
	for range 2 + random.IntN(5) {
		term, holds := condition()
		if random.IntN(2) == 0 {
			l.Assume(term)
			var left []*machine
			for _, m := range runs {
				if holds(m) {
					left = append(left, m)
				}
			}
			runs = left
			continue
		}
		if random.IntN(2) == 0 {
			term, holds = logic.True, func(*machine) bool { return true }
		}
		from, to := random.IntN(3), random.IntN(4)
		l.Link(term, args[from], args[to])
		for _, m := range runs {
			if holds(m) {
				m.next[m.args[from]] = m.args[to]
			}
		}
	}
	term, holds := condition()
	l.Assert(term)
	for _, m := range runs {
		broken = broken || !holds(m)
	}
	return l, broken
}
