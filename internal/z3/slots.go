package z3

import (
	"context"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"sync"
	"time"
)

// slots bounds the number of open sessions: within the process by a channel, and among processes,
// such as those of one go vet, by a lock file for each CPU.
type slots struct {
	own      chan struct{}
	patience time.Duration // how long other processes may keep us waiting; they may be suspended

	mu     sync.Mutex
	free   []*os.File // the lock files that this process does not hold
	gaveUp time.Time
}

var machineSlots = sync.OnceValue(func() *slots {
	dir, err := os.UserCacheDir()
	if err != nil {
		dir = os.TempDir()
	}
	return newSlots(filepath.Join(dir, "reachvet", "slots"), runtime.GOMAXPROCS(0), runtime.NumCPU())
})

func newSlots(dir string, own, shared int) *slots {
	s := &slots{own: make(chan struct{}, min(own, shared)), patience: 10 * time.Second}
	_ = os.MkdirAll(dir, 0o700) // without the files there is only the bound within the process
	for i := range shared {
		if f, err := os.OpenFile(filepath.Join(dir, strconv.Itoa(i)), os.O_RDONLY|os.O_CREATE, 0o600); err == nil {
			s.free = append(s.free, f)
		}
	}
	return s
}

// acquire waits for a slot. The lock, which may be nil, is for release.
func (s *slots) acquire(ctx context.Context) (lock *os.File, err error) {
	select {
	case s.own <- struct{}{}:
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	}
	began := time.Now()
	for pause := time.Millisecond; ; pause = min(2*pause, 16*time.Millisecond) {
		if lock, ok := s.tryShared(began); ok {
			return lock, nil
		}
		select {
		case <-time.After(pause):
		case <-ctx.Done():
			<-s.own
			return nil, context.Cause(ctx)
		}
	}
}

func (s *slots) tryShared(began time.Time) (lock *os.File, ok bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for i, f := range s.free {
		if tryLock(f) {
			s.free = append(s.free[:i], s.free[i+1:]...)
			return f, true
		}
	}
	if time.Since(began) > s.patience {
		s.gaveUp = time.Now()
	}
	// Whoever made one session give up would make each of the next wait as long.
	return nil, len(s.free) == 0 || time.Since(s.gaveUp) < 6*s.patience
}

func (s *slots) release(lock *os.File) {
	if lock != nil {
		unlock(lock)
		s.mu.Lock()
		s.free = append(s.free, lock)
		s.mu.Unlock()
	}
	<-s.own
}
