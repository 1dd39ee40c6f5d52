package z3

import (
	"context"
	"os"
	"path/filepath"
	"testing"
	"time"
)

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
	ours, theirs := newSlots(dir, 1, 1), newSlots(dir, 1, 1)
	defer ours.free[0].Close()   //nolint:errcheck // empty, and never written
	defer theirs.free[0].Close() //nolint:errcheck // likewise
	lock, err := theirs.acquire(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if acquiresSoon(t, ours) {
		t.Error("took the slot of another process")
	}
	theirs.release(lock)
	if !acquiresSoon(t, ours) {
		t.Error("did not take a free slot")
	}

	if _, err := theirs.acquire(t.Context()); err != nil {
		t.Fatal(err)
	}
	ours.patience = time.Millisecond
	if !acquiresSoon(t, ours) {
		t.Error("kept waiting for a process that never lets go")
	}
}

func TestSlotsWithoutLockFiles(t *testing.T) {
	s := newSlots(filepath.Join(os.DevNull, "no folder"), 1, 1)
	if _, err := s.acquire(t.Context()); err != nil {
		t.Fatal(err)
	}
	if acquiresSoon(t, s) {
		t.Error("lost the bound within the process")
	}
}
