package execute

import (
	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/ssaenc/internal/effects"
)

// symbolsPerHalving is how many symbols an attempt makes before the depth to which it follows callees is halved.
const symbolsPerHalving = 4000

// canAfford reports whether there is work to spare for the body of a callee. The size of the program does
// not bound the work: a loop lowers its callees several times, one that is refused leaves nothing behind,
// and one instruction may forget hundreds of cells. The symbols count all that. As they mount up, deep
// callees with nothing to prove are known by their effects.
func (c *call) canAfford(fn *ssa.Function, e *effects.Effects) bool {
	if c.Unroll > 0 || e.Has(effects.Obliges) || fn.Parent() != nil || c.IsModel(fn) {
		return true
	}
	return len(c.Stack) <= maxDepth>>(c.Prog.Sig.Len()/symbolsPerHalving)
}
