// Package plain has no directives.
package plain

func Double(n int) int { return 2 * n }
