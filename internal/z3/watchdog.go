package z3

import (
	"sync"
	"time"
)

// Limits bound one request, whatever Z3 makes of its own limits. A process that passes one is killed.
type Limits struct {
	// Wall is the time until the reply. It is the only limit that holds on every system.
	Wall time.Duration
	// CPU and Memory, which is in megabytes, are watched on Linux, and for the child alone: not for
	// what a wrapper script starts without exec.
	CPU    time.Duration
	Memory int64
	// WallPerUnit and CPUPerUnit are added for each resource unit that a check may use. One takes about 0.3 µs.
	WallPerUnit, CPUPerUnit time.Duration
}

// memoryLimit is what Z3 is told that it may allocate, in megabytes. It does not count all that it uses.
const memoryLimit = 2048

var defaultLimits = Limits{
	Wall: time.Minute, WallPerUnit: 10 * time.Microsecond,
	CPU: 10 * time.Second, CPUPerUnit: 3 * time.Microsecond,
	Memory: memoryLimit + 512,
}

// with returns the limits for a check of so many resource units.
func (l Limits) with(units int64) Limits {
	l.Wall += time.Duration(units) * l.WallPerUnit
	l.CPU += time.Duration(units) * l.CPUPerUnit
	return l
}

// A usage is what a process has taken so far.
type usage struct {
	cpu    time.Duration
	memory int64 // resident, in megabytes
}

// glance is the time between two looks at a process. Nearly every request ends before the first.
const glance = 100 * time.Millisecond

// watch holds the process to the limits until stop is called.
func (p *process) watch(limits Limits) (stop func()) {
	began, done := time.Now(), make(chan struct{})
	var watching sync.WaitGroup
	watching.Add(1)
	first := time.AfterFunc(min(glance, limits.Wall), func() {
		defer watching.Done()
		before := usageOf(p.cmd.Process.Pid)
		for {
			if err := p.overrun(limits, time.Since(began), before); err != nil {
				p.kill(err)
				return
			}
			select {
			case <-done:
				return
			case <-time.After(glance):
			}
		}
	})
	return func() {
		if close(done); !first.Stop() {
			watching.Wait()
		}
	}
}

// overrun returns the fault of a process that is past a limit, or nil.
func (p *process) overrun(limits Limits, waited time.Duration, before usage) error {
	switch now := usageOf(p.cmd.Process.Pid); {
	case now.memory > limits.Memory:
		return p.faultf("was stopped at its limit of %d MB of memory", limits.Memory)
	case now.cpu-before.cpu > limits.CPU:
		return p.faultf("hung: it was stopped at its limit of %v of CPU time for one query", limits.CPU.Round(glance))
	case waited >= limits.Wall:
		return p.faultf("hung: no answer within the limit of %v for one query", limits.Wall.Round(glance))
	}
	return nil
}
