package prove

import (
	"context"
	"fmt"
	"maps"
	"os"
	"slices"
	"time"

	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
)

// Infer finds the largest set of candidates up to the given tier that are invariants together: it
// assumes them all, drops those that it cannot prove, and starts again until it drops none (Flanagan
// and Leino's Houdini). It reports whether that adds to what was inferred before.
func (p *Prover) Infer(ctx context.Context, tier int) (bool, error) {
	proved, before := p.Inferred, len(p.Inferred)
	p.Inferred = map[*heap.Candidate]bool{}
	for _, c := range p.Program.Candidates {
		if c.Tier <= tier {
			p.Inferred[c] = true
		}
	}
	if err := p.weedAll(ctx, proved); err != nil {
		p.Inferred = proved
		return false, err
	}
	return len(p.Inferred) > before, nil
}

// weedAll drops candidates until those that are left are invariants. Those in proved are known to be.
func (p *Prover) weedAll(ctx context.Context, proved map[*heap.Candidate]bool) error {
	for count := -1; count != len(p.Inferred) && len(p.Inferred) > len(proved); {
		count = len(p.Inferred)
		end := 0
		err := p.walk(ctx, func(s *search, i int, in *heap.Instr) (bool, error) {
			if in.Candidate == nil || i < end {
				return true, nil
			}
			var group []*heap.Instr
			for end = i; end < len(p.Program.Instrs); end++ {
				next := p.Program.Instrs[end]
				if next.Op != heap.Assert || next.Candidate == nil || !next.Guard.Is(in.Guard) {
					break
				}
				if p.Inferred[next.Candidate] && !proved[next.Candidate] {
					group = append(group, next)
				}
			}
			began, round, n := time.Now(), s.round, len(p.Inferred)
			err := p.weed(s, group)
			if debug != "" {
				fmt.Fprintln(os.Stderr, p.Program.Name, i, "weed", len(group), "dropped", n-len(p.Inferred), "rounds", s.round-round, time.Since(began).Round(time.Millisecond))
			}
			return true, err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// Minimize drops the inferred invariants that the proof does not need, a half of them at a time.
func (p *Prover) Minimize(ctx context.Context) error {
	var drop func(some []*heap.Candidate) error
	drop = func(some []*heap.Candidate) error {
		trial := Prover{Program: p.Program, Pool: p.Pool, Budget: p.Budget, Inferred: maps.Clone(p.Inferred)}
		for _, c := range some {
			delete(trial.Inferred, c)
		}
		if len(trial.Inferred) == len(p.Inferred) {
			return nil
		}
		gap, err := trial.Prove(ctx, Shallow)
		if count := len(trial.Inferred); gap == nil && err == nil {
			if err = trial.weedAll(ctx, nil); len(trial.Inferred) < count && err == nil {
				trial.next = 0
				gap, err = trial.Prove(ctx, Shallow)
			}
		}
		switch {
		case err != nil:
			return err
		case gap == nil:
			p.Inferred = trial.Inferred
		case slices.ContainsFunc(some, func(c *heap.Candidate) bool { return c.Text == "" || c.Text != some[0].Text }) && len(some) > 1:
			if err := drop(some[len(some)/2:]); err != nil {
				return err
			}
			return drop(some[:len(some)/2])
		}
		return nil
	}
	// Those that cannot be written go first, so they come last.
	list := slices.DeleteFunc(slices.Clone(p.Program.Candidates), func(c *heap.Candidate) bool { return !p.Inferred[c] })
	slices.SortStableFunc(list, func(a, b *heap.Candidate) int { return min(len(b.Text), 1) - min(len(a.Text), 1) })
	return drop(list)
}

// weed drops the candidates of one point of the program that it cannot prove there.
func (p *Prover) weed(s *search, group []*heap.Instr) error {
	if len(group) == 0 {
		return nil
	}
	s.open()
	defer s.close()
	s.assume(group[0].Guard)
	broken := map[*heap.Instr]*node{}
	var ground []*node
	for _, in := range group {
		s.theory.mention(in.Cond)
		n := s.intern(s.expander.Expand(logic.Not(in.Cond)), origin{rule: "candidate", step: 1})
		if broken[in] = n; !n.term.Quantified {
			ground = append(ground, n)
		}
	}
	for len(group) > 0 {
		some := make([]*logic.Term, len(group))
		for i, in := range group {
			some[i] = logic.Not(in.Cond)
		}
		goal := s.assume(logic.Or(some...))
		left := p.budget(Shallow)
		result, err := s.run(1, &left, ground)
		if result == contradictory || err != nil {
			return err
		}
		size := len(group)
		drop := func(in *heap.Instr) bool {
			delete(p.Inferred, in.Candidate)
			return true
		}
		if result == saturated {
			group = slices.DeleteFunc(group, func(in *heap.Instr) bool { return s.refutes(broken[in], in.Cond) && drop(in) })
		}
		if len(group) == size {
			group = slices.DeleteFunc(group, drop)
		}
		goal.superseded = len(some) > 1 // the next goal implies it, and no model should rest on this one
	}
	return nil
}

// refutes reports whether the last model shows cond, whose negation is n, to be false.
func (s *search) refutes(n *node, cond *logic.Term) bool {
	if s.needs(n) {
		return n.value == 1
	}
	if cond.Op != logic.OpForAll {
		return false
	}
	// A costly witness has not had the instances that might rule it out.
	found := false
	s.model.Counterexamples(cond, func(values []logic.Value, open bool) bool {
		found = !open
		for i, v := range values {
			found = found && s.choose(cond, i, v).cost == 0
		}
		return !found
	})
	return found
}
