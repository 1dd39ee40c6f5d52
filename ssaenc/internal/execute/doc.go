// Package execute runs a function's SSA on symbolic values, and so writes its heap program.
//
// It promises that with loops cut, the program has every run of the function. A callee is followed, or known by its
// contract, or by its effects; an instruction that it has no rule for is refused. It takes guesses from a Guesser,
// and uses none but as a candidate that is also asserted. With loops unrolled, the program is only for a search.
package execute

import "github.com/reachvet/reachvet/internal/logic"

type term = *logic.Term
