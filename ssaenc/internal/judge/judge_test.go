package judge_test

import (
	"strings"
	"testing"

	"github.com/reachvet/reachvet/ssaenc/internal/interp"
	"github.com/reachvet/reachvet/ssaenc/internal/interp/interptest"
	"github.com/reachvet/reachvet/ssaenc/internal/judge"
)

func TestFormulas(t *testing.T) {
	p := interptest.Load(t, "testdata")
	truths, tried := map[string]judge.Truth{"True": judge.True, "False": judge.False, "Open": judge.Open}, map[judge.Truth]bool{}
	for _, fn := range p.Funcs {
		word, _, _ := strings.Cut(fn.Name(), "Of")
		want, ok := truths[word]
		if !ok {
			continue
		}
		m := interp.New(p, func(int) int { return 0 })
		if _, err := m.Run(&interp.Func{Code: p.Init}, nil); err != nil {
			t.Fatal(err)
		}
		s := &judge.Scope{Machine: m, State: interp.Now, Old: m.Remember()}
		var err error
		if s.Results, err = m.Run(&interp.Func{Code: fn}, nil); err != nil {
			t.Fatal(err)
		}
		for _, clause := range p.ContractOf(fn).Ensures {
			if tried[want] = true; s.Truth(clause.Expr) != want {
				t.Errorf("%s: %s is %d, want %d", fn.Name(), clause.Expr.Text(), s.Truth(clause.Expr), want)
			}
		}
	}
	if len(tried) != len(truths) {
		t.Errorf("only %v were tried", tried)
	}
}
