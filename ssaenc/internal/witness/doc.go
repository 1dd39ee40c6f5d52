// Package witness reads a model of a heap program back as Go values, in the user's names.
//
// It promises that an object has one identity and one name in all the states of a run. What the program does not
// use is shown as zero.
package witness

import "github.com/reachvet/reachvet/internal/logic"

type term = *logic.Term
