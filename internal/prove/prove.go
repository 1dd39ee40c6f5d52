// Package prove shows that the obligations of a heap program hold on heaps of every size.
package prove

import (
	"context"
	"slices"

	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
	"github.com/reachvet/reachvet/internal/z3"
)

// A Depth says how hard a proof is looked for: how costly the terms that it makes may be.
type Depth int

// The depths. Most true obligations need only Shallow, and a false one is soon given up there.
const (
	Glance  Depth = 1
	Shallow Depth = 2
	Middle  Depth = 3
	Deep    Depth = 6
)

// A Prover works through the obligations of one program, in order.
type Prover struct {
	Program *heap.Program
	Pool    *z3.Pool
	// Budget multiplies the budget of each obligation.
	Budget int
	// Dump, if not nil, is given the SMT-LIB of each obligation, by the index of its instruction.
	Dump func(index int, smtlib string) error

	// Pause, if not nil, is called when an obligation of the next Prove first takes long. It reports whether to give up.
	Pause func() (bool, error)

	// Inferred holds the candidates that seem to be invariants.
	Inferred map[*heap.Candidate]bool
	// Effort is the largest share of its budget that a proof has used.
	Effort float64

	// needed holds the candidates that the proofs so far rest on.
	needed []*heap.Candidate

	// inferring is the work that all calls of Infer have done.
	inferring int64
	next      int // the obligations before this instruction are proved
	// skimmed holds the later ones that skim has proved. It is nil until that has run.
	skimmed  map[int]bool
	skimming bool
}

// A Gap is an obligation for which no proof was found.
type Gap struct {
	Index     int  // of its instruction
	Exhausted bool // the budget ran out, and not the ideas
}

// budget returns the work that one obligation may take at a depth.
func (p *Prover) budget(depth Depth) int64 {
	return map[Depth]int64{Glance: 2e6, Shallow: 8e6, Middle: 20e6, Deep: 60e6}[depth] * int64(max(p.Budget, 1))
}

// walk gives the program's facts to a search in order, and calls visit at each obligation and each
// point that must be possible, until that returns false.
func (p *Prover) walk(ctx context.Context, visit func(s *search, index int, in *heap.Instr) (bool, error)) error {
	s := newSearch(ctx, p.Program, p.Pool)
	s.theory.coarse = p.skimming
	for i, in := range p.Program.Instrs {
		if in.Candidate != nil && !p.Inferred[in.Candidate] {
			continue
		}
		if in.Op == heap.Assert || in.Op == heap.Possible {
			if more, err := visit(s, i, in); !more || err != nil {
				return err
			}
		}
		switch {
		case in.Op == heap.Open:
			s.push()
		case in.Op == heap.Close:
			s.pop()
		case in.Op == heap.Assume || in.Op == heap.Assert && in.Candidate == nil:
			s.assume(logic.Implies(in.Guard, in.Cond), in.Candidate)
			if in.Candidate != nil {
				s.guesses++
			}
		}
	}
	return nil
}

// Prove proves the obligations that are left, and returns the first for which it finds no proof, or nil.
// Once all are proved, Inferred holds just the candidates that were needed.
func (p *Prover) Prove(ctx context.Context, depth Depth) (*Gap, error) {
	defer func() { p.Pause = nil }()
	if err := p.skim(ctx); err != nil {
		return nil, err
	}
	for {
		if gap, err := p.proveRest(ctx, depth); gap != nil || err != nil {
			return gap, err
		}
		if ok, err := p.confirmGuesses(ctx); ok || err != nil {
			return nil, err
		}
		p.next, p.needed = 0, nil
	}
}

func (p *Prover) proveRest(ctx context.Context, depth Depth) (gap *Gap, err error) {
	err = p.walk(ctx, func(s *search, i int, in *heap.Instr) (bool, error) {
		if in.Op != heap.Assert || in.Candidate != nil || i < p.next || p.skimmed[i] {
			return true, nil
		}
		result, err := p.decide(s, i, logic.And(in.Guard, logic.Not(in.Cond)), depth)
		if result != contradictory {
			gap = &Gap{Index: i, Exhausted: result == exhausted}
			return false, err
		}
		p.next = i + 1
		return true, err
	})
	return gap, err
}

// patience is the work on one obligation that calls for a Pause.
const patience = 1.5e6

// decide searches for a contradiction between the facts so far and f.
func (p *Prover) decide(s *search, index int, f *logic.Term, depth Depth) (outcome, error) {
	return p.decideWithin(p.budget(depth), s, index, f, depth)
}

func (p *Prover) decideWithin(budget int64, s *search, index int, f *logic.Term, depth Depth) (outcome, error) {
	a := s.attempt(budget)
	defer a.close()
	a.assume(f, nil)
	if p.Pause != nil {
		pauseAt := a.left - patience
		a.giveUp = func() (bool, error) {
			pause := p.Pause
			if pause == nil || a.left > pauseAt || a.z3 != nil {
				return false, nil
			}
			p.Pause = nil
			return pause()
		}
	}
	result, err := a.run(depth)
	if result == contradictory {
		p.Effort = max(p.Effort, float64(budget-a.left)/float64(p.budget(Deep)))
		p.needed = append(p.needed, a.uses...)
	}
	if p.Dump != nil && err == nil {
		if result != contradictory {
			a.script = a.problem()
		}
		err = p.Dump(index, a.script)
	}
	return result, err
}

// Certain returns the obligations that are proved to be false wherever they are reached. It spends
// little on all of them together, since it is asked of code that nobody wanted proved.
func (p *Prover) Certain(ctx context.Context) (indices []int, err error) {
	left := p.budget(Glance)
	err = p.walk(ctx, func(s *search, i int, in *heap.Instr) (bool, error) {
		if in.Op != heap.Assert {
			return true, nil
		}
		a := s.attempt(left)
		defer a.close()
		a.assume(logic.And(in.Guard, in.Cond), nil)
		result, err := a.run(Glance)
		if left = a.left; result == contradictory {
			indices = append(indices, i)
		}
		return left > 0 && len(indices) < 4, err
	})
	return indices, err
}

// unreachable reports whether it is proved that no run gets to the instruction at index.
func (p *Prover) unreachable(ctx context.Context, index int) (impossible bool, err error) {
	err = p.walk(ctx, func(s *search, i int, in *heap.Instr) (bool, error) {
		if i < index {
			return true, nil
		}
		result, err := p.decide(s, i, in.Guard, Shallow)
		impossible = result == contradictory
		return false, err
	})
	return impossible, err
}

// Vacuous returns the first point that is proved impossible, though what it is about is not, or nil.
func (p *Prover) Vacuous(ctx context.Context) (*heap.Instr, error) {
	if !slices.ContainsFunc(p.Program.Instrs, func(in *heap.Instr) bool { return in.Op == heap.Possible }) {
		return nil, nil
	}
	var suspects [][2]int
	start := 0
	err := p.walk(ctx, func(s *search, i int, in *heap.Instr) (bool, error) {
		if in.Op != heap.Possible {
			return true, nil
		}
		if in.Text == "" {
			start = i
			return true, nil
		}
		a := s.attempt(p.budget(Glance) / 8)
		defer a.close()
		a.assume(in.Guard, nil)
		result, err := a.run(Glance)
		if result == contradictory {
			suspects = append(suspects, [2]int{start, i})
		}
		return true, err
	})
	for _, pair := range suspects {
		if err != nil {
			break
		}
		var unreached bool
		if unreached, err = p.unreachable(ctx, pair[0]); !unreached && err == nil {
			return p.Program.Instrs[pair[1]], nil
		}
	}
	return nil, err
}
