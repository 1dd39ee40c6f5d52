package decide

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/reachvet/reachvet/ssaenc"
)

// startDump saves the heap program, and has the prover save each obligation, if that was asked for.
func (t *trial) startDump() error {
	if t.Dump == "" {
		return nil
	}
	stem := filepath.Join(t.Dump, strings.NewReplacer("$", "-", "#", "-").Replace(t.target.Name.Text))
	if t.target.Kind == ssaenc.ContractOnly {
		stem += "-contract"
	}
	save := func(suffix, text string) error {
		err := os.MkdirAll(t.Dump, 0o750)
		if err == nil {
			err = os.WriteFile(stem+suffix, []byte(text), 0o600)
		}
		if err != nil {
			return fmt.Errorf("-dump: %w", err)
		}
		return nil
	}
	t.prover.Dump = func(index int, smtlib string) error {
		in := t.program.Instrs[index]
		if in.Obligation == nil {
			return nil
		}
		return save(fmt.Sprintf(".%d.smt2", index), fmt.Sprintf("; unsat if %s cannot %s\n%s", t.target.Name.Text, in.Obligation.Harm, smtlib))
	}
	return save(".heap", t.program.String())
}
