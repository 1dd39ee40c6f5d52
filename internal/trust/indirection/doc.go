// Package indirection tests that a fault cannot be hidden from the verifier by moving it.
//
// It takes small false programs, and puts the faulty write of each behind one or two indirections: a
// callee, another package, a closure, a goroutine and so on. A run of the compiled program shows that
// it is still false. The command and go vet must then both object to it. A harmless twin of each
// program shows what that caution costs.
package indirection
