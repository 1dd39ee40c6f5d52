package command

import (
	"fmt"
	"go/types"
	"io"
	"sync"
	"time"

	"github.com/reachvet/reachvet/internal/verdict"
)

// A meter keeps one line of progress on a terminal, and elsewhere prints nothing.
type meter struct {
	w     io.Writer
	began time.Time

	mu      sync.Mutex
	clock   *time.Timer // nil if nothing is to be shown
	shown   bool
	answers int
	latest  string
}

// meterPeriod is also how long a run may take without showing a meter.
const meterPeriod = 200 * time.Millisecond

func newMeter(w io.Writer) *meter {
	m := &meter{w: w, began: time.Now()}
	if isTerminal(w) {
		m.mu.Lock()
		defer m.mu.Unlock()
		m.clock = time.AfterFunc(meterPeriod, m.show)
	}
	return m
}

func (m *meter) answered(pkg *types.Package, f *verdict.Function) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.answers++
	m.latest = fmt.Sprintf(", last %s.%s", pkg.Name(), f.Name)
}

func (m *meter) show() {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.clock == nil {
		return
	}
	// Wrapping is off for the line, or a narrow terminal would keep a row of each update.
	fmt.Fprintf(m.w, "\r\x1b[?7l%.0fs: %s checked%s\x1b[K\x1b[?7h", time.Since(m.began).Seconds(), count(m.answers, "function"), m.latest)
	m.shown = true
	m.clock.Reset(meterPeriod)
}

// stop erases the line.
func (m *meter) stop() {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.clock = nil
	if m.shown {
		fmt.Fprint(m.w, "\r\x1b[K")
		m.shown = false
	}
}
