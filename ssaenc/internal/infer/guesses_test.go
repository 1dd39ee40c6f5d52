package infer_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
	"github.com/reachvet/reachvet/ssaenc/internal/execute"
	"github.com/reachvet/reachvet/ssaenc/internal/infer"
	"github.com/reachvet/reachvet/ssaenc/internal/lowertest"
)

const searches = `package p

//reach:edges next kids
//reach:invariant acyclic()
type N struct { next *N; kids []*N; key int }

//reach:requires a != nil
//reach:ensures result in reach(a)
func Last(a *N) *N {
	for a.next != nil {
		a = a.next
	}
	return a
}

//reach:ensures forall k in elems(a.kids) :: k.key == 0
func Reset(a *N) {
	for _, k := range a.kids {
		k.key = 0
	}
}

func WorkList(a, b *N) {
	seen := map[*N]bool{}
	for todo := []*N{b}; len(todo) > 0; {
		n := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if n == a {
			return
		}
		if n != nil && !seen[n] {
			seen[n] = true
			todo = append(append(todo, n.next), n.kids...)
		}
	}
	a.next = b
}

func finds(from, to *N) bool {
	if from == nil || from == to {
		return from != nil
	}
	for _, k := range from.kids {
		if finds(k, to) {
			return true
		}
	}
	return finds(from.next, to)
}

func Recursive(a, b *N) {
	if !finds(b, a) {
		a.next = b
	}
}
`

// facts describes what a program assumes and asserts whichever candidates hold, apart from the names of its symbols.
// What lies between an Open and a Close counts only if it has an obligation, since nothing after that uses it.
func facts(p *heap.Program) (list []string) {
	type aside struct {
		start  int
		needed bool
	}
	var open []aside
	for _, in := range p.Instrs {
		switch {
		case in.Op == heap.Open:
			open = append(open, aside{start: len(list)})
		case in.Op == heap.Close:
			if last := open[len(open)-1]; !last.needed {
				list = list[:last.start]
			}
			open = open[:len(open)-1]
		case in.Cond != nil && in.Candidate == nil:
			size := 0
			logic.Walk(in.Cond, map[logic.Key]bool{}, func(*logic.Term) bool { size++; return true })
			list = append(list, fmt.Sprintf("op %d at %d with %d terms", in.Op, in.Inner, size))
			for i := range open {
				open[i].needed = open[i].needed || in.Op == heap.Assert
			}
		}
	}
	return list
}

func TestGuessesEnterOnlyAsCandidates(t *testing.T) {
	p := lowertest.Build(t, searches)
	for _, name := range []string{"Last", "Reset", "WorkList", "Recursive"} {
		l, err := execute.Attempt(p.Analysis, p.Subject(t, name), 0, infer.Templates{}, (*execute.Lowering).Function)
		if err != nil || len(l.Prog.Candidates) == 0 {
			t.Fatalf("%s has no guesses (%v)", name, err)
		}
		if with, without := facts(l.Prog), facts(p.Lower(t, name, 0).Prog); !slices.Equal(with, without) {
			t.Errorf("%s: guessing changes what holds without a candidate\n   with: %q\nwithout: %q", name, with, without)
		}
		asserted := map[*heap.Candidate]bool{}
		for _, in := range l.Prog.Instrs {
			asserted[in.Candidate] = asserted[in.Candidate] || in.Op == heap.Assert
		}
		for _, in := range l.Prog.Instrs {
			if c := in.Candidate; c != nil && (!asserted[c] || !slices.Contains(l.Prog.Candidates, c)) {
				t.Errorf("%s: the guess %q is assumed, and not put up for proof", name, c.Text)
			}
		}
	}
}

func TestRealRunsHaveNoGuesses(t *testing.T) {
	p := lowertest.Build(t, searches)
	for _, name := range []string{"Last", "Recursive"} {
		l, err := execute.Attempt(p.Analysis, p.Subject(t, name), 2, infer.Templates{}, (*execute.Lowering).Function)
		if err != nil || slices.ContainsFunc(l.Prog.Instrs, func(in *heap.Instr) bool { return in.Candidate != nil }) {
			t.Errorf("%s has guesses when it is unrolled (%v)", name, err)
		}
	}
}
