package boundary

import (
	"go/types"

	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/ssaenc/internal/formula"
	"github.com/reachvet/reachvet/ssaenc/internal/memory"
)

// A BoxedVariable is a named variable that lives on the heap.
type BoxedVariable struct {
	Obj *types.Var
	Box term
}

// A Monitor holds a function to what must be true whenever control changes hands.
type Monitor struct {
	*formula.Builder
	concurrency
	// Entry is the scope of the function's contract, and invariants the type invariants that bear on it.
	Entry      *formula.Scope
	Invariants []InvariantInstance
	Footprint  *Footprint
	// Captures are the variables that the target, a function literal, has captured.
	Captures []heap.Operand
	Boxes    []BoxedVariable
}

// NewMonitor returns a monitor of m that holds no lock and has started no goroutine.
func NewMonitor(m *memory.Machine) *Monitor {
	l := &Monitor{Builder: formula.NewBuilder(m)}
	l.SharedWith, m.Watcher = map[*memory.Variable][]*Group{}, l
	l.startLocking()
	return l
}
