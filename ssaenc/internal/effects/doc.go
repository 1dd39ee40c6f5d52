// Package effects bounds what a function can do: write, allocate, call, keep and wait for.
//
// It promises that no run of a function does what its Effects leave out, given the assumptions that it
// notes for the audit. It starts from the worst case. An instruction that it has no rule for may do
// anything; a value that it has not traced may be anything of its type; and code without a body does all
// that its signature allows, and calls unknown code.
//
// Each instance of a function is summarised once, from its SSA, in whatever package it is. A summary is
// relative to the function's inputs, which are its parameters and then its captured variables:
//
//	func swap[T any](s []T, i, j int)   // for T = *Task: writes the elements of a []*Task, that of input 0
//	func each(s []int, f func(int))     // calls input 1, and does not keep it
//
// A call puts the origin of each argument in the place of the input. Within a function, the order of
// instructions is ignored, and each local variable has all the origins that are ever assigned to it.
//
// Unknown code is all that a client may do: it may change anything, and it keeps the type invariants. So a
// function that gets out of sight must be an entry, which is proved to keep them, or else unable to break them.
package effects
