package solve

import (
	"context"
	"strings"

	"github.com/reachvet/reachvet/internal/logic"
	"github.com/reachvet/reachvet/internal/z3"
)

// What Z3 does, in the scout's units of about the same time.
const (
	perUnit  = 10
	perValue = 300
	perByte  = 4
	perQuery = 10000
)

// Z3 is the Solver that is trusted.
type Z3 struct {
	session *z3.Session
	meter   *logic.Meter
	script  *logic.Script
	// sent is what has been asserted, as SMT-LIB.
	sent     strings.Builder
	elements []*logic.Term
	seen     map[logic.Key]bool
	assuming bool
}

// OpenZ3 returns a Z3 with no formulas, which charges all its work to meter if that is not nil. It must be closed.
func OpenZ3(ctx context.Context, pool *z3.Pool, meter *logic.Meter) (*Z3, error) {
	session, err := pool.Open(ctx)
	if err != nil {
		return nil, err
	}
	return &Z3{session: session, meter: meter, script: logic.NewScript(), seen: map[logic.Key]bool{}}, nil
}

// Close gives the process back to its pool.
func (s *Z3) Close() { s.session.Close() }

// Script returns a file that asks z3 what the last Check did.
func (s *Z3) Script() string { return s.sent.String() + "(check-sat)\n" }

func (s *Z3) retract() {
	if s.assuming {
		s.script.Pop()
		s.assuming = false
	}
}

// Assert implements Solver.
func (s *Z3) Assert(t *logic.Term) {
	s.retract()
	s.script.Assert(t)
}

// Declare implements Solver.
func (s *Z3) Declare(t *logic.Term) {
	s.retract()
	s.script.Text(t)
	logic.Walk(t, s.seen, func(u *logic.Term) bool {
		if u.Op == logic.OpElem {
			s.elements = append(s.elements, u)
		}
		return u.Op != logic.OpForAll
	})
}

// Check implements Solver.
func (s *Z3) Check(left *int64, assumptions ...*logic.Term) (z3.Result, error) {
	if s.retract(); len(assumptions) > 0 {
		s.script.Push()
		s.script.Assert(logic.And(assumptions...))
		s.assuming = true
	}
	text := s.script.Take()
	s.sent.WriteString(text)
	s.session.Send(text)
	if *left < perUnit {
		return z3.Unknown, nil
	}
	s.meter.Spend(perQuery + perByte*len(text))
	before, given := s.session.Spent(), *left
	result, err := s.session.Check(*left / perUnit)
	if *left -= (s.session.Spent() - before) * perUnit; result == z3.Sat {
		*left -= int64(len(s.seen)) * perValue / 4
	}
	if err == nil {
		s.meter.Spend(int(given - *left))
	}
	return result, err
}

// Values implements Solver.
func (s *Z3) Values(m *logic.Model, terms []*logic.Term) ([]logic.Value, error) {
	var texts []string
	for _, list := range [][]*logic.Term{s.elements, terms} {
		for _, t := range list {
			texts = append(texts, s.script.Text(t))
		}
	}
	if len(terms) == 0 {
		return nil, nil
	}
	answers, err := s.session.Values(texts)
	if err != nil {
		return nil, err
	}
	numbers, last := map[string]logic.Value{}, map[*logic.Sort]logic.Value{}
	for i, t := range s.elements {
		numbers[answers[i].Name], last[t.Sort] = logic.Value(t.Index), max(last[t.Sort], logic.Value(t.Index))
	}
	values := make([]logic.Value, len(terms))
	for i, answer := range answers[len(s.elements):] {
		switch sort := terms[i].Sort; {
		case answer.Bool:
			values[i] = 1
		case answer.Int != nil:
			values[i] = m.Int(answer.Int)
		case sort != logic.Bool:
			if _, ok := numbers[answer.Name]; !ok {
				last[sort]++
				numbers[answer.Name] = last[sort]
			}
			values[i] = numbers[answer.Name]
		}
	}
	return values, nil
}
