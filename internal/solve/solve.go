// Package solve gives one face to the two solvers for formulas without quantifiers: Z3, and the scout.
package solve

import (
	"context"

	"github.com/reachvet/reachvet/internal/logic"
	"github.com/reachvet/reachvet/internal/scout"
	"github.com/reachvet/reachvet/internal/z3"
)

// A Solver takes closed formulas without defined symbols, in which a quantifier is a Boolean constant.
type Solver interface {
	Assert(t *logic.Term)
	// Declare makes t a term that Values may be asked for.
	Declare(t *logic.Term)
	// Check asks whether the formulas and the assumptions can all hold, and takes the work that it
	// does from left. That is counted in the scout's units.
	Check(left *int64, assumptions ...*logic.Term) (z3.Result, error)
	// Values returns the values of terms in the model that Check has just found. A literal element keeps its number.
	Values(m *logic.Model, terms []*logic.Term) ([]logic.Value, error)
}

// A Scout is the Solver that is fast and is not trusted.
type Scout struct {
	*scout.Solver
	Context context.Context
}

// NewScout returns a Scout with no formulas, which charges all its work to meter if that is not nil.
func NewScout(ctx context.Context, meter *logic.Meter) Scout {
	s := scout.New()
	s.Meter = meter
	return Scout{s, ctx}
}

// Check implements Solver.
func (s Scout) Check(left *int64, assumptions ...*logic.Term) (z3.Result, error) {
	if err := s.Context.Err(); err != nil {
		return z3.Unknown, err
	}
	return [...]z3.Result{scout.Unknown: z3.Unknown, scout.Sat: z3.Sat, scout.Unsat: z3.Unsat}[s.Solver.Check(left, assumptions...)], nil
}

// Values implements Solver.
func (s Scout) Values(m *logic.Model, terms []*logic.Term) ([]logic.Value, error) {
	return s.Solver.Values(m, terms), nil
}
