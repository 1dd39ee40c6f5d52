package main

import (
	"math"
	"os"
	"runtime/debug"
	"syscall"
)

// init tells the collector of ulimit -v, or it would let the heap double until the system refuses more.
// The runtime reserves address space that it never uses, which at 4 GB leaves about half for the heap.
func init() {
	var limit syscall.Rlimit
	if os.Getenv("GOMEMLIMIT") == "" && syscall.Getrlimit(syscall.RLIMIT_AS, &limit) == nil && limit.Cur < math.MaxInt64 {
		debug.SetMemoryLimit(int64(limit.Cur / 5 * 2))
	}
}
