// Package mutation tests that the verifier rejects proved cases once they are broken.
//
// A mutant is a case with one write or guard deleted, swapped or redirected. Some mutants still keep
// their contract, so running them decides. Each real run that the verifier finds for one mutant gives
// a heap that meets the precondition, and every mutant of that case is then compiled and run on it.
// None that breaks a clause there may be proved, and each must break on the heap that was found for it.
package mutation
