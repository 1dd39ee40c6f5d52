//go:build linux || darwin || freebsd || netbsd || openbsd || dragonfly

package z3

import (
	"errors"
	"os"
	"syscall"
)

// tryLock reports false if another holds the lock. A file that cannot be locked counts as ours.
func tryLock(f *os.File) bool {
	return !errors.Is(syscall.Flock(int(f.Fd()), syscall.LOCK_EX|syscall.LOCK_NB), syscall.EWOULDBLOCK)
}

func unlock(f *os.File) { _ = syscall.Flock(int(f.Fd()), syscall.LOCK_UN) }
