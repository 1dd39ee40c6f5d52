// Package infer guesses loop invariants and the contracts of recursive searches.
//
// It promises nothing of them. Each is a candidate, which a proof may use only once it has been shown to hold, so a
// fault here can lose a proof and cannot make a false one. No layer that must be right imports it.
package infer

import "github.com/reachvet/reachvet/internal/logic"

type term = *logic.Term
