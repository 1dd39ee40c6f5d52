// Package formula turns the expressions of directives into terms and claims about a state of the heap.
//
// It promises that a claim is true of a heap just if the expression is, as the language manual defines that.
// It emits no step: a formula changes nothing, and does not panic.
package formula

import "github.com/reachvet/reachvet/internal/logic"

type term = *logic.Term
