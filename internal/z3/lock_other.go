//go:build !(linux || darwin || freebsd || netbsd || openbsd || dragonfly || windows)

package z3

import "os"

// Without file locks, each process has its own bound on busy solvers.

func tryLock(*os.File) bool { return true }

func unlock(*os.File) {}
