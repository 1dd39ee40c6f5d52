package z3

import (
	"context"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"sync"
	"time"
)

// slots bounds the number of open sessions: within the process by a channel, and among processes,
// such as those of one go vet, by a lock file for each CPU.
//
// A process with no session open may open one without a lock. Otherwise the run from an editor would
// wait for the end of someone's long proof, or for ever on a process that is suspended.
type slots struct {
	own chan struct{}

	mu   sync.Mutex
	open int
	free []*os.File // the lock files that this process does not hold
}

var machineSlots = sync.OnceValue(func() *slots {
	dir, err := os.UserCacheDir()
	if err != nil {
		dir = os.TempDir()
	}
	return newSlots(filepath.Join(dir, "reachvet", "slots"), runtime.GOMAXPROCS(0), runtime.NumCPU())
})

func newSlots(dir string, own, shared int) *slots {
	s := &slots{own: make(chan struct{}, min(own, shared))}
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
	for pause := time.Millisecond; ; pause = min(2*pause, 16*time.Millisecond) {
		if lock, ok := s.tryShared(); ok {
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

func (s *slots) tryShared() (lock *os.File, ok bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if i := slices.IndexFunc(s.free, tryLock); i >= 0 {
		lock = s.free[i]
		s.free = slices.Delete(s.free, i, i+1)
	} else if s.open > 0 && len(s.free) > 0 {
		return nil, false
	}
	s.open++
	return lock, true
}

func (s *slots) release(lock *os.File) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if lock != nil {
		unlock(lock)
		s.free = append(s.free, lock)
	}
	s.open--
	<-s.own
}
