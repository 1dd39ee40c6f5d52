// Package realcode tests reachvet on packages that were written without it in mind.
// The module in testdata/real pins their versions and holds their contracts;
// docs/real-code.md has the results.
package realcode
