package memory

import (
	"fmt"
	"runtime/metrics"

	"github.com/reachvet/reachvet/internal/logic"
)

// The limits on lowering one function, in all its attempts. Work is counted and not timed, so that an answer
// does not depend on the machine. The limit on memory is a last resort, for what the count misses.
const (
	maxWork = 30_000_000
	// maxSearchWork bounds what was not asked for: the runs to search, and a caller without a contract.
	maxSearchWork = 3_000_000
	maxMemory     = 600 << 20
	// workPerLook is how much is done between two looks at the memory.
	workPerLook = 20_000
)

// Spend counts work, and gives up on the function once there has been too much.
func (m *memory) Spend(work int) {
	before := m.Learned.work
	m.Learned.work += work
	if limit := m.workLimit; m.Learned.work > limit {
		panic(logic.LimitError(fmt.Sprintf("a function that takes more than %d steps to lower, which is the limit on that work", limit)))
	}
	if m.Learned.work/workPerLook == before/workPerLook {
		return
	}
	sample := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(sample)
	live := sample[0].Value.Uint64()
	if m.Learned.baseline == 0 || live < m.Learned.baseline {
		m.Learned.baseline = max(live, 1)
	}
	if live-min(live, m.Learned.baseline) > maxMemory {
		panic(logic.LimitError(fmt.Sprintf("a function that takes more than %d MB to lower, which is the limit on memory", maxMemory>>20)))
	}
}
