package z3

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"
)

func acquire(t *testing.T, s *slots) *os.File {
	t.Helper()
	lock, err := s.acquire(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return lock
}

func acquiresSoon(t *testing.T, s *slots) bool {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
	defer cancel()
	lock, err := s.acquire(ctx)
	if err == nil {
		s.release(lock)
	}
	return err == nil
}

// Locks belong to open files, so two sets of slots in one process behave as those of two processes do.
func TestSlotsAreSharedAmongProcesses(t *testing.T) {
	dir := t.TempDir()
	ours, theirs := newSlots(dir, 2, 2), newSlots(dir, 2, 2)
	for _, f := range slices.Concat(ours.free, theirs.free) {
		t.Cleanup(func() { _ = f.Close() })
	}
	acquire(t, theirs)
	lock := acquire(t, theirs)

	acquire(t, ours) // the first never waits
	if acquiresSoon(t, ours) {
		t.Error("took the slot of another process")
	}
	theirs.release(lock)
	if !acquiresSoon(t, ours) {
		t.Error("did not take a free slot")
	}
}

func TestSlotsWithoutLockFiles(t *testing.T) {
	s := newSlots(filepath.Join(os.DevNull, "no folder"), 1, 1)
	acquire(t, s)
	if acquiresSoon(t, s) {
		t.Error("lost the bound within the process")
	}
}
