package prove

import (
	"github.com/reachvet/reachvet/internal/logic"
)

// A task is one of the things that a Prover does for a program. Each has its own allowance of work,
// so that one which is lost in a large program leaves the others theirs.
type task int

const (
	proving task = iota
	skimming
	inferring
	doubting // Vacuous and Certain
	tasks
)

// allowance is the work that a task may take over all obligations and calls. The budgets of single
// obligations bound neither their sum nor the making of the problems.
var allowance = [tasks]int64{proving: 800e6, skimming: 300e6, inferring: 400e6, doubting: 100e6}

// maxTerms bounds what one problem holds at a time.
const maxTerms = 600_000

// meter returns the meter of a task, with room for a new problem.
func (p *Prover) meter(t task) *logic.Meter {
	scale := int64(max(p.Budget, 1))
	if p.meters[t] == nil {
		p.meters[t] = &logic.Meter{Work: allowance[t] * scale}
	}
	p.meters[t].Terms = maxTerms * scale
	return p.meters[t]
}

// limitOf tells the limit that ended a walk from its other errors.
func limitOf(err error) (logic.LimitError, error) {
	if limit, ok := err.(logic.LimitError); ok { //nolint:errorlint // a walk does not wrap it
		return limit, nil
	}
	return "", err
}
