package sarif

import "github.com/reachvet/reachvet/internal/verdict"

// rules returns one rule for each category. All are errors, since each leaves a function without a proof.
func rules() []rule {
	define := func(answer verdict.Answer, short, full, help string) rule {
		return rule{string(answer), message{short}, message{full}, message{help}, configuration{"error"}}
	}
	return []rule{
		define(verdict.Refuted, "A contract is false",
			"A //reach: contract or invariant is false on the heap that the message shows.",
			"If the message shows a real run, mend the code or the contract; reachvet -repro DIR writes a test for that run. "+
				"Otherwise strengthen the loop invariant or callee contract that it names."),
		define(verdict.Unproved, "A contract was not proved",
			"Neither a proof nor a counterexample was found within the budget.",
			"Try what the message suggests: a loop invariant, a contract for a callee, or a larger -budget."),
		define(verdict.Vacuous, "An assumption can never be met",
			"A precondition, type invariant or assume is contradictory, so a proof would say nothing.",
			"Find the clauses that contradict each other, and correct or remove one."),
		define(verdict.Unsupported, "The code uses something that is not modelled",
			"The function uses a construct that reachvet does not model, so it is not proved.",
			"Rewrite the construct that the message names, or move it to a function marked //reach:trusted with a contract."),
		define(verdict.Invalid, "A directive is wrong",
			"A //reach: directive does not parse, does not type-check or is misplaced.",
			"Correct the directive. Where there is one evident repair, reachvet -fix applies it."),
	}
}
