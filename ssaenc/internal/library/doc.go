// Package library holds exact models of the functions of packages slices, maps and sort that work on whole containers.
//
// It promises that each model allows all that the real function can do, on any arguments, aliased ones too.
// A model that cannot promise that for some call declines it, and the function is then followed or known by its
// effects like any other. The tests run each model against the real function.
package library

import "github.com/reachvet/reachvet/internal/logic"

type term = *logic.Term
