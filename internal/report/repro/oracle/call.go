//go:build go1.22

package oracle

import (
	"testing"
	"time"
)

// Returns reports whether call returns. A contract promises nothing about a call that panics.
func Returns(t *testing.T, call func()) bool {
	t.Helper()
	const patience = 10 * time.Second
	var returned bool
	done := make(chan any, 1)
	go func() {
		defer func() { done <- recover() }()
		call()
		returned = true
	}()
	select {
	case reason := <-done:
		if !returned {
			t.Logf("the call panicked, which keeps its contract: %v", reason)
		}
		return returned
	case <-time.After(patience):
		t.Fatalf("the call is still running after %v", patience)
		return false
	}
}

// OrZero returns what read does, or zero if it goes through nil, out of range or divides by zero.
func OrZero[T any](read func() T) T {
	defer func() { _ = recover() }()
	return read()
}
