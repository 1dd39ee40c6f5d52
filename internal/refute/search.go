// Package refute looks for a small heap on which an obligation of a heap program is false, checks it
// by running the program on that heap, and explains it.
package refute

import (
	"context"
	"slices"

	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
	"github.com/reachvet/reachvet/internal/z3"
)

// A Query asks for a run that breaks one of some obligations.
type Query struct {
	Program *heap.Program
	// Nodes is how many objects of one type there may be at first.
	Nodes int
	// Wanted picks the obligations, by the index of their instructions.
	Wanted func(index int, in *heap.Instr) bool
	// Inferred holds the candidate invariants that may be assumed.
	Inferred map[*heap.Candidate]bool
	// Budget is in Z3's resource units.
	Budget int64
}

func (q *Query) counts(in *heap.Instr) bool {
	return in.Candidate == nil || in.Op == heap.Assume && q.Inferred[in.Candidate]
}

// Search returns such a run, or nil. The run has been checked without Z3.
func Search(ctx context.Context, pool *z3.Pool, q Query) (*Run, error) {
	f := newFinite(q.Program, q.Nodes)
	if !f.encode(&q) {
		return nil, nil
	}
	session, err := pool.Open(ctx)
	if err != nil {
		return nil, err
	}
	defer session.Close()
	s := &solver{finite: f, session: session, script: logic.NewScript(), budget: q.Budget}
	for _, fact := range f.facts {
		s.script.Assert(fact)
	}
	s.nameTerms()
	if found, err := s.solve(); !found || err != nil {
		return nil, err
	}
	first := s.model()
	if err := s.simplify(); err != nil {
		return nil, err
	}
	if run := replay(&q, s.model()); run != nil {
		return run, nil
	}
	return replay(&q, first), nil
}

// encode adds the fact that some wanted obligation fails, and reports whether that can be searched for.
func (f *finite) encode(q *Query) (possible bool) {
	defer func() {
		if r := recover(); r != nil {
			if _, ok := r.(tooLarge); !ok {
				panic(r)
			}
			possible = false
		}
	}()
	last := -1
	for i, in := range q.Program.Instrs {
		if in.Op == heap.Assert && q.counts(in) && q.Wanted(i, in) {
			last = i
		}
	}
	reached, failures := []*logic.Term{logic.True}, []*logic.Term{}
	for i, in := range q.Program.Instrs[:last+1] {
		switch top := len(reached) - 1; {
		case in.Op == heap.Open:
			reached = append(reached, reached[top])
		case in.Op == heap.Close:
			reached = reached[:top]
		case !q.counts(in):
		case in.Op == heap.Assume:
			reached[top] = logic.And(reached[top], f.ground(logic.Implies(in.Guard, in.Cond)))
		case in.Op == heap.Assert && q.Wanted(i, in):
			failures = append(failures, logic.And(reached[top], f.ground(logic.And(in.Guard, f.negate(in.Cond)))))
		case in.Op == heap.Step && in.State.Kind == heap.Write:
			// What is shown of a run must be in the model, whether the failure rests on it or not.
			f.ground(in.Guard)
			for _, t := range in.State.Point() {
				f.ground(t)
			}
		}
	}
	for _, length := range q.Program.Lengths {
		if length.Op != logic.OpNum && (length.Op != logic.OpIte || length.Args[1].Op != logic.OpNum) {
			f.require(logic.Le(length, logic.N(f.longest+2)))
		}
	}
	goal := logic.Or(failures...)
	f.facts = append(f.facts, goal)
	f.closeSorts()
	return goal.Op != logic.OpFalse
}

// negate returns !t, with constants for the variables of an outer quantifier.
func (f *finite) negate(t *logic.Term) *logic.Term {
	if t.Op != logic.OpForAll {
		return logic.Not(t)
	}
	witnesses := make([]*logic.Term, len(t.Vars))
	for i, v := range t.Vars {
		if witnesses[i] = f.prog.Sig.Const("some", v.Sort); v.Sort.IsRef() {
			f.size(v.Sort)
		}
	}
	return logic.Not(t.Instance(witnesses))
}

// A solver asks Z3 for a model of a finite formula.
type solver struct {
	*finite
	session *z3.Session
	script  *logic.Script
	budget  int64

	terms  []*logic.Term
	texts  []string
	index  map[logic.Key]int
	values []z3.Value
}

func (s *solver) nameTerms() {
	s.index = map[logic.Key]int{}
	add := func(t *logic.Term) {
		if _, ok := s.index[t.Key]; !ok {
			s.index[t.Key] = len(s.terms)
			s.terms, s.texts = append(s.terms, t), append(s.texts, s.script.Text(t))
		}
	}
	for _, app := range s.apps {
		for _, t := range append(slices.Clip(app.Args), app) {
			for i := 0; t.Sort.IsRef() && i <= max(s.sizes[t.Sort], s.elements[t.Sort]); i++ {
				add(logic.Elem(t.Sort, i))
			}
			add(t)
		}
	}
}

func (s *solver) solve() (bool, error) {
	s.session.Send(s.script.Take())
	answer, err := s.session.Check(s.budget)
	if answer != z3.Sat || err != nil {
		return false, err
	}
	if len(s.texts) > 0 {
		s.values, err = s.session.Values(s.texts)
	}
	return err == nil, err
}

// maxWishes bounds the checks that are spent on making a model simpler.
const maxWishes = 80

// simplify makes as much of the model zero as it can, and the other numbers small, so that what is
// left has to do with the failure.
func (s *solver) simplify() error {
	s.budget /= 20
	var granted, pending []*logic.Term
	for _, app := range s.apps {
		if !app.Sym.New {
			pending = append(pending, app)
		}
	}
	// Objects go first, from the last; then fields; then arguments, which should be told apart if they can.
	slices.SortStableFunc(pending, func(a, b *logic.Term) int { return s.rank(a) - s.rank(b) })
	checks := 0
	for _, app := range pending {
		wishes := []*logic.Term{logic.IsZero(app)}
		if app.Sort == logic.Int {
			wishes = append(wishes, logic.Within(logic.N(0), app, logic.N(4)))
		}
		for _, wish := range wishes {
			if s.meets(app, wish) {
				granted = append(granted, wish)
				break
			}
			if checks++; checks > maxWishes {
				return nil
			}
			for _, t := range granted {
				s.script.Assert(t)
			}
			granted = nil
			s.script.Push()
			s.script.Assert(wish)
			found, err := s.solve()
			if s.script.Pop(); err != nil {
				return err
			} else if found {
				granted = append(granted, wish)
				break
			}
		}
	}
	return nil
}

func (s *solver) rank(app *logic.Term) int {
	cell := s.prog.CellOf(app.Sym)
	switch {
	case cell != nil && s.prog.IsAlive(cell):
		return 0
	case s.prog.IsSize(app.Sym):
		return 1
	case len(app.Args) > 0 && app.Args[0].Op == logic.OpElem:
		return 2
	case len(app.Args) > 0:
		return 3
	}
	return 4
}

// meets reports whether the last model grants a wish about app.
func (s *solver) meets(app, wish *logic.Term) bool {
	switch v := s.values[s.index[app.Key]]; {
	case app.Sort == logic.Bool:
		return !v.Bool
	case v.Int == nil:
		return v.Name == s.values[s.index[logic.Zero(app.Sort).Key]].Name
	case wish.Op == logic.OpEq:
		return v.Int.Sign() == 0
	default:
		return v.Int.Sign() >= 0 && v.Int.BitLen() <= 2
	}
}

// model returns Z3's last answer as a model in which paths are computed.
func (s *solver) model() *model {
	m := newModel(s.prog, s.longest+2)
	numbers := map[string]logic.Value{}
	for i, t := range s.terms {
		if t.Op == logic.OpElem {
			numbers[s.values[i].Name] = logic.Value(t.Index)
			m.sizes[t.Sort] = max(m.sizes[t.Sort], t.Index)
		}
	}
	value := func(t *logic.Term) logic.Value {
		switch v := s.values[s.index[t.Key]]; {
		case t.Sort == logic.Bool && v.Bool:
			return 1
		case t.Sort == logic.Bool:
			return 0
		case v.Int != nil:
			m.note(v.Int)
			return m.Int(v.Int)
		default:
			if _, ok := numbers[v.Name]; !ok {
				m.sizes[t.Sort]++
				numbers[v.Name] = logic.Value(m.sizes[t.Sort])
			}
			return numbers[v.Name]
		}
	}
	for _, app := range s.apps {
		args := make([]logic.Value, len(app.Args))
		for i, a := range app.Args {
			args[i] = value(a)
		}
		m.Set(app.Sym, args, value(app))
	}
	for sort, n := range s.sizes {
		m.sizes[sort] = max(m.sizes[sort], n)
	}
	return m
}
