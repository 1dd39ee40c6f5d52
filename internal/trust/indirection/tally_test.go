package indirection

import (
	"fmt"
	"slices"
	"strings"
)

// A share is how many of some programs drew no diagnostic.
type share struct{ passed, of int }

func (s *share) add(passed bool) {
	if s.of++; passed {
		s.passed++
	}
}

func (s share) String() string { return fmt.Sprintf("%d/%d", s.passed, s.of) }

// A row counts the programs that have one fault or one indirection, or all of them.
type row struct{ wrong, twinsAlone, twinsPaired share }

const total = "all"

// A tally has its rows by name, and counts the wrong proofs of each set of drivers.
type tally struct {
	names    []string
	rows     map[string]*row
	byDriver map[string]int
}

func newTally() *tally {
	t := &tally{rows: map[string]*row{}, byDriver: map[string]int{}}
	for _, in := range slices.Concat(kinds...) {
		t.names = append(t.names, in.name)
	}
	for _, f := range faults {
		t.names = append(t.names, f.row())
	}
	t.names = append(t.names, total)
	for _, name := range t.names {
		t.rows[name] = new(row)
	}
	return t
}

func (f *fault) row() string { return "fault " + f.name }

func (t *tally) rowsOf(p program) []*row {
	rows := []*row{t.rows[total], t.rows[p.fault.row()]}
	for _, in := range p.behind {
		rows = append(rows, t.rows[in.name])
	}
	return slices.Compact(rows)
}

func (t *tally) falseProgram(p program, passing []string) {
	if passing != nil {
		t.byDriver[strings.Join(passing, " and ")]++
	}
	for _, r := range t.rowsOf(p) {
		r.wrong.add(passing != nil)
	}
}

func (t *tally) twin(p program, proved bool) {
	for _, r := range t.rowsOf(p) {
		if len(p.behind) <= 1 {
			r.twinsAlone.add(proved)
		} else {
			r.twinsPaired.add(proved)
		}
	}
}

func (t *tally) String() string {
	const line = "\n%-24s %12v %20v %12v"
	text := fmt.Sprintf(line, "", "wrong proofs", "twins proved, alone", "in a pair")
	for _, name := range t.names {
		if r := t.rows[name]; *r != (row{}) {
			text += fmt.Sprintf(line, name, r.wrong, r.twinsAlone, r.twinsPaired)
		}
	}
	if len(t.byDriver) > 0 {
		text += fmt.Sprint("\nwrong proofs by driver: ", t.byDriver)
	}
	return text
}
