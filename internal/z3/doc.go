// Package z3 speaks SMT-LIB 2 to a pool of long-lived Z3 processes.
//
// A child is `z3 -in` where there is such a command. Where there is only the shared library, it is
// the running executable, started again: this package's init function sees that in the environment
// and serves the library in place of the program. So a crash or a runaway proof costs one session,
// and nothing needs cgo.
//
// Whatever is not a well-formed answer is a [FaultError], and the process that gave it is killed. That
// covers (error ...), after which Z3 would go on to answer without the command that it refused. Z3 does
// not always keep to its budget, so each request also has [Limits] that are enforced from outside.
//
// # Costs
//
// Measured on Z3 4.8.12 with quantifier-free problems over functions and integers:
//
//   - A new process needs about 15 ms before its first answer, and (reset) nearly as much. Sessions
//     are therefore kept apart by push and pop.
//   - Setting a budget and reading what was spent add about 0.05 ms to a check.
//   - [Session.Values] costs about 5 µs a term, however the term is named. Writing terms out in
//     full is fastest: define-fun names cost a quarter more, and declared constants slow the check.
//     So the way to save is to ask for fewer terms.
//   - get-model is faster only where a predicate is the same almost everywhere; for each entry that
//     it must print it costs several times what get-value does.
//   - set-logic, relevancy, the older arithmetic solver and the printer's options gain nothing.
package z3
