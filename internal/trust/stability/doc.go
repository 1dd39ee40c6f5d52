// Package stability tests that the answer for a case does not depend on what should not matter: the
// solver's seed, the names of variables, the order of clauses and, with -z3, the version of Z3.
package stability
