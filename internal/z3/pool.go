package z3

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"
)

// A Pool keeps Z3 processes between sessions. It is safe for concurrent use.
type Pool struct {
	// Limits are those of each request. They may be changed while no session is open.
	Limits Limits

	route    func() (route, error)
	preamble string // the options of every process

	mu      sync.Mutex
	idle    []*process
	running map[*process]bool // the idle ones too
	version string
}

type poolKey struct {
	path string
	seed int
}

var (
	poolsMu sync.Mutex
	pools   = map[poolKey]*Pool{}
)

// Shared returns this process's pool for a Z3 and a random seed. The path names a command or a
// shared library; if it is empty, Z3 is the z3 on PATH or else the system's libz3. Nothing is looked
// for or started until it is needed.
func Shared(path string, seed int) *Pool {
	poolsMu.Lock()
	defer poolsMu.Unlock()
	key := poolKey{path, seed}
	if pools[key] == nil {
		pools[key] = newPool(path, seed)
	}
	return pools[key]
}

func newPool(path string, seed int) *Pool {
	return &Pool{
		route:    sync.OnceValues(func() (route, error) { return locate(path) }),
		preamble: fmt.Sprintf("(set-option :memory_max_size %d)\n(set-option :smt.random_seed %d)\n", memoryLimit, uint32(seed)),
		Limits:   defaultLimits,
		running:  map[*process]bool{},
	}
}

// CloseAll ends the processes of every shared pool. Open sessions fail; the pools can be used again.
func CloseAll() {
	poolsMu.Lock()
	defer poolsMu.Unlock()
	for _, p := range pools {
		p.close()
	}
}

func (p *Pool) close() {
	p.mu.Lock()
	running := slices.Collect(maps.Keys(p.running))
	p.idle = nil
	clear(p.running)
	p.mu.Unlock()
	for _, child := range running {
		child.stop()
	}
}

// Version returns Z3's version, such as "4.8.12". If no process has run yet it starts one, without
// the costly part of the start, and the next session takes that over.
func (p *Pool) Version() (string, error) {
	p.mu.Lock()
	version := p.version
	p.mu.Unlock()
	if version != "" {
		return version, nil
	}
	child, err := p.take(context.Background())
	if err != nil {
		return "", err
	}
	defer p.put(child)
	return child.version, nil
}

// Open waits until fewer sessions are open on this machine than it has CPUs, or none in this process,
// and returns one with no declarations. So a goroutine must close one session before it opens another.
// Cancelling ctx makes the session fail with the context's cause.
func (p *Pool) Open(ctx context.Context) (*Session, error) {
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	lock, err := machineSlots().acquire(ctx)
	if err != nil {
		return nil, err
	}
	child, err := p.take(ctx)
	if err != nil {
		machineSlots().release(lock)
		return nil, err
	}
	s := &Session{
		pool:       p,
		child:      child,
		lock:       lock,
		unwatch:    context.AfterFunc(ctx, func() { child.kill(context.Cause(ctx)) }),
		queuedFrom: len(child.request),
		history:    child.spareHistory,
	}
	s.Send("(push 1)")
	return s, nil
}

// take returns an idle process, or a new one.
func (p *Pool) take(ctx context.Context) (*process, error) {
	p.mu.Lock()
	if last := len(p.idle) - 1; last >= 0 {
		child := p.idle[last]
		p.idle = p.idle[:last]
		p.mu.Unlock()
		return child, nil
	}
	worked := p.version != ""
	p.mu.Unlock()

	child, err := p.start(ctx)
	var fault *FaultError
	switch {
	case err == nil || ctx.Err() != nil:
	case worked:
		err = &FaultError{err.Error()}
	case errors.As(err, &fault):
		err = errors.New(fault.text) // one that has never answered is as good as missing
	}
	return child, err
}

func (p *Pool) start(ctx context.Context) (*process, error) {
	r, err := p.route()
	if err != nil {
		return nil, err
	}
	child, err := startProcess(r)
	if err != nil {
		return nil, err
	}
	defer context.AfterFunc(ctx, func() { child.kill(context.Cause(ctx)) })()
	child.request = append(child.request, p.preamble+"(get-info :version)"...)
	reply, err := child.exchange(p.Limits)
	if err != nil {
		return nil, err
	}
	var ok bool
	if child.version, ok = readText(reply, ":version"); !ok || child.version == "" {
		child.stop()
		return nil, child.nonsense(reply)
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.running[child] = true
	p.version = child.version
	return child, nil
}

// put takes a process back, and keeps it unless it was killed.
func (p *Pool) put(child *process) {
	p.mu.Lock()
	keep := p.running[child] && child.killedFor.Load() == nil
	if keep {
		p.idle = append(p.idle, child)
	} else {
		delete(p.running, child)
	}
	p.mu.Unlock()
	if !keep {
		child.stop()
	}
}
