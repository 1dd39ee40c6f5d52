// Package stdlib tests that lowering survives Go that was not written for it. Every struct type of the
// standard library that refers to itself becomes a node type, and every function that writes one is
// lowered. Nothing is proved.
//
//	go test ./internal/trust/stdlib -v -packages std
package stdlib
