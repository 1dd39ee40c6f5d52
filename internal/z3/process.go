package z3

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"
)

const (
	// Each request ends by asking for a mark, so that the end of its reply is known whatever it holds.
	endOfRequest = "\n(echo \"reachvet-done\")\n"
	endOfReply   = "reachvet-done\n"

	pipeBuffer = 64 << 10
	maxReply   = 64 << 20

	exitOutOfMemory = 101 // Z3's ERR_MEMOUT
)

// A process is one running Z3. Only kill may be called concurrently.
type process struct {
	name    string // for messages
	cmd     *exec.Cmd
	stdin   io.WriteCloser
	stdout  io.ReadCloser
	stderr  firstBytes
	version string

	request, reply []byte
	spareHistory   []byte // storage for the next session's
	killedFor      atomic.Pointer[error]
	reaped         sync.Once
}

func startProcess(r route) (*process, error) {
	p := &process{name: r.command}
	if r.command != "" {
		p.cmd = exec.Command(r.command, "-in")
	} else {
		self, err := os.Executable()
		if err != nil {
			return nil, fmt.Errorf("cannot start a process to load libz3 in: %w", err)
		}
		p.name = r.libraries[0]
		p.cmd = exec.Command(self)
		p.cmd.Env = append(os.Environ(), libraryVariable+"="+strings.Join(r.libraries, string(os.PathListSeparator)))
	}
	p.cmd.Stderr = &p.stderr
	p.cmd.WaitDelay = time.Second // a wrapper script may leave a child of its own holding stderr
	var err error
	if p.stdin, err = p.cmd.StdinPipe(); err == nil {
		if p.stdout, err = p.cmd.StdoutPipe(); err == nil {
			err = spawn(p.cmd)
		}
	}
	if err != nil {
		return nil, fmt.Errorf("cannot start Z3: %w", err)
	}
	return p, nil
}

// exchange sends the pending request and returns the reply, which is good until the next exchange.
// After an error the process is gone.
func (p *process) exchange(limits Limits) ([]byte, error) {
	defer p.watch(limits)()

	// Z3 may fill its output with errors before it has read all its input, so a request that
	// might not fit in the pipe is written while we read. A failed write shows as a failed read.
	p.request = append(p.request, endOfRequest...)
	var writing sync.WaitGroup
	if len(p.request) <= 4096 {
		_, _ = p.stdin.Write(p.request)
	} else {
		writing.Go(func() { _, _ = p.stdin.Write(p.request) })
	}
	reply, err := p.readReply()
	if err != nil {
		p.stop()
	}
	writing.Wait()
	p.request = p.request[:0]
	return reply, err
}

func (p *process) readReply() ([]byte, error) {
	p.reply = p.reply[:0]
	for len(p.reply) < maxReply {
		p.reply = slices.Grow(p.reply, pipeBuffer)
		known := len(p.reply)
		n, err := p.stdout.Read(p.reply[known:cap(p.reply)])
		p.reply = p.reply[:known+n]
		if bytes.IndexByte(p.reply[known:], '\r') >= 0 { // Windows
			p.reply = slices.DeleteFunc(p.reply, func(c byte) bool { return c == '\r' })
		}
		if message, found := findError(p.reply, known); found {
			return nil, p.refusal(message)
		}
		if reply, done := bytes.CutSuffix(p.reply, []byte(endOfReply)); done {
			return reply, nil
		}
		if err != nil {
			return nil, p.causeOfDeath()
		}
	}
	return nil, p.nonsense(p.reply)
}

// findError looks for a whole line that opens an (error ...), among those that end after from.
func findError(reply []byte, from int) (message []byte, found bool) {
	from = bytes.LastIndexByte(reply[:min(from, len(reply))], '\n') + 1
	_, rest, found := bytes.Cut(reply[from:], []byte(`(error "`))
	if !found {
		return nil, false
	}
	message, _, found = bytes.Cut(rest, []byte("\n"))
	return bytes.TrimSuffix(message, []byte(`")`)), found
}

func (p *process) refusal(message []byte) error {
	if bytes.Contains(message, []byte("memory")) {
		return p.outOfMemory()
	}
	return p.faultf("reported an error: %.300s", message)
}

func (p *process) causeOfDeath() error {
	// Having closed its output, it is most likely about to exit; killing it now would hide how.
	clock := time.AfterFunc(time.Second, func() { p.kill(p.faultf("closed its output")) })
	defer clock.Stop()
	p.reap()
	if cause := p.killedFor.Load(); cause != nil {
		return *cause
	}
	said := strings.TrimSpace(string(p.stderr) + string(p.reply[:min(len(p.reply), 200)]))
	switch {
	case p.cmd.ProcessState.ExitCode() == exitNoLibrary:
		return fmt.Errorf("%w (%s)", ErrNotFound, said)
	case p.cmd.ProcessState.ExitCode() == exitOutOfMemory, strings.Contains(said, "out_of_memory"):
		return p.outOfMemory()
	case said != "":
		return p.faultf("died (%v), saying %.300q", p.cmd.ProcessState, said)
	}
	return p.faultf("died (%v)", p.cmd.ProcessState)
}

func (p *process) outOfMemory() error {
	return p.faultf("ran out of memory (its limit is %d MB)", memoryLimit)
}

func (p *process) nonsense(reply []byte) error {
	return p.faultf("answered nonsense: %.120q", bytes.TrimSpace(reply))
}

// A FaultError says that a Z3 which could be started has failed: it hung, died, ran out of memory or
// gave no proper answer. That process is gone, and the pool is as good as before.
type FaultError struct{ text string }

func (e *FaultError) Error() string { return e.text }

func (p *process) faultf(format string, args ...any) error {
	return &FaultError{fmt.Sprintf("the solver %s %s", p.name, fmt.Sprintf(format, args...))}
}

// kill makes the present or next exchange fail with cause.
func (p *process) kill(cause error) {
	p.killedFor.CompareAndSwap(nil, &cause)
	_ = p.cmd.Process.Kill()
	// A wrapper script's child holds the other ends too.
	_ = p.stdin.Close()
	_ = p.stdout.Close()
}

var errStopped = errors.New("the solver was stopped")

// stop kills the process and waits until it is gone.
func (p *process) stop() {
	p.kill(errStopped)
	p.reap()
}

func (p *process) reap() { p.reaped.Do(func() { _ = p.cmd.Wait() }) }

// firstBytes is a writer that keeps the start of what it is given.
type firstBytes []byte

func (b *firstBytes) Write(text []byte) (int, error) {
	*b = append(*b, text[:min(len(text), 1024-len(*b))]...)
	return len(text), nil
}
