// Package gotype answers questions about Go's types that go/types leaves to its callers: what a type
// parameter stands for, what a value holds, and whether two generic types can be one.
package gotype
