package lowertest

import (
	"testing"

	"github.com/reachvet/reachvet/internal/logic"
	"github.com/reachvet/reachvet/internal/solve"
	"github.com/reachvet/reachvet/internal/z3"
)

// A Solver reports whether a formula without quantifiers and definitions can hold.
type Solver func(*logic.Term) bool

// Scout returns a Solver that needs no Z3.
func Scout(t testing.TB) Solver {
	return func(f *logic.Term) bool {
		s := solve.NewScout(t.Context(), nil)
		s.Assert(f)
		return isSatisfiable(t, s)
	}
}

// Z3 returns a Solver that holds a Z3 process until the test ends.
func Z3(t testing.TB) Solver {
	s, err := solve.OpenZ3(t.Context(), z3.Shared("", 0), nil)
	check(t, err)
	t.Cleanup(s.Close)
	return func(f *logic.Term) bool {
		if f.Op == logic.OpTrue || f.Op == logic.OpFalse {
			return f.Op == logic.OpTrue
		}
		return isSatisfiable(t, s, f)
	}
}

func isSatisfiable(t testing.TB, s solve.Solver, assumptions ...*logic.Term) bool {
	budget := int64(1e9)
	result, err := s.Check(&budget, assumptions...)
	if check(t, err); result == z3.Unknown {
		t.Fatal("the solver has no answer")
	}
	return result == z3.Sat
}
