// Package source holds Go code as SSA, with the directives that bear on it.
//
// It promises that the SSA of a function means what its text does. A directive in a body becomes a call
// of a mark, which does nothing. A function of another package gets its body on demand, in the types of
// this one; where that cannot be had, it has none. All else that it offers is plain fact about the code:
// its loops, its local variables, and where Go leaves the order of evaluation open.
package source
