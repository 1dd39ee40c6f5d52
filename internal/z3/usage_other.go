//go:build !linux

package z3

// usageOf returns zeros: these systems have only the limit on wall time, and Z3's own on memory.
func usageOf(int) usage { return usage{} }
