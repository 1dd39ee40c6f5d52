package boundary_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/ssaenc/internal/lowertest"
)

func TestOthersRunBetweenAReleaseAndAnAcquisition(t *testing.T) {
	cases := []struct {
		body string
		// checked: the invariant is asserted before the function returns. forgets: others may run.
		checked, forgets bool
	}{
		{"a.Lock(); n.key--", false, false},
		{"a.Lock(); n.key--; a.Unlock()", true, false},
		{"a.Lock(); n.key--; defer a.Unlock()", true, false},
		{"a.Lock(); b.Lock(); n.key--; b.Unlock(); a.Unlock()", true, false},
		{"a.Lock(); n.key--; a.Unlock(); a.Lock()", true, true},
		{"a.Lock(); n.key--; a.Unlock(); b.Lock()", true, true},
		{"a.Lock(); n.key--; b.Lock(); b.Unlock(); rw.RLock()", true, false},
		{"a.Lock(); n.key--; b.Lock(); b.Unlock(); b.Lock()", true, true},
		{"a.Lock(); n.key--; b.Lock(); b.Unlock(); some.Lock()", true, true},
		{"rw.RLock(); rw.RUnlock(); rw.Lock(); n.key--", false, true},
		{"a.Lock(); n.key--; cond.Wait()", true, true},
		{"n.key--; c <- 1; <-c", true, true},
		{"n.key--; close(c)", true, false},
	}
	text := `package p
import "sync"
//reach:invariant self.key >= 0
type N struct{ key int }
var (a, b sync.Mutex; rw sync.RWMutex)
`
	for i, c := range cases {
		// The last write makes the check on return one of its own.
		text += fmt.Sprintf("func F%d(n *N, some *sync.Mutex, cond *sync.Cond, c chan int) { %s; n.key++ }\n", i, c.body)
	}
	p := lowertest.Build(t, text)
	for i, c := range cases {
		instrs := p.Lower(t, fmt.Sprint("F", i), 0).Prog.Instrs
		checked := slices.ContainsFunc(instrs, func(in *heap.Instr) bool {
			return in.Op == heap.Assert && in.Obligation.Exit == nil && strings.Contains(in.Obligation.Claim.Text, "self.key >= 0")
		})
		forgets := slices.ContainsFunc(instrs, func(in *heap.Instr) bool { return in.Op == heap.Cut && in.Reason == heap.Interference })
		if checked != c.checked || forgets != c.forgets {
			t.Errorf("%s: the invariant is checked: %v; others may run: %v", c.body, checked, forgets)
		}
	}
}
