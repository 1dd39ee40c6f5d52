package stability

import (
	"flag"
	"fmt"
	"testing"
	"time"

	"github.com/reachvet/reachvet/internal/config"
	"github.com/reachvet/reachvet/internal/trust/scratch"
	"github.com/reachvet/reachvet/internal/verdict"
)

var otherZ3 = flag.String("z3", "", "compare with the z3 command or library at `path`, in place of the other variants")

const (
	sample = 30
	seeds  = 5
	// maxEffort is the share of its budget that a proof may use, which leaves room for other versions of Z3.
	maxEffort = 0.5
)

// Every case must get an answer, so only a hang is cut short.
func init() { *scratch.Patience = 5 * time.Minute }

type variant struct {
	name, source string
	settings     config.Settings
}

// variantsOf returns the case as it stands, and then the ways to put it that must not change its answer.
func variantsOf(c *scratch.Case) []variant {
	variants := []variant{{name: "as it stands", source: c.Source}}
	if *otherZ3 != "" {
		return append(variants, variant{"with the other Z3", c.Source, config.Settings{Z3: *otherZ3}})
	}
	for seed := 1; seed < seeds; seed++ {
		variants = append(variants, variant{fmt.Sprint("with seed ", seed), c.Source, config.Settings{Seed: seed}})
	}
	return append(variants, variant{name: "renamed", source: renamed(c)}, variant{name: "reordered", source: reordered(c)})
}

func TestSameAnswer(t *testing.T) {
	cases := scratch.Cases(t, sample, func(c *scratch.Case) bool { return c.Expect != "invalid" })
	answers, reworded := 0, 0
	var hardest, slowest verdict.Function
	for _, c := range cases {
		var want verdict.Answer
		for i, v := range variantsOf(c) {
			f := c.Verify(v.source, v.settings)
			f.Name = c.String() + " " + v.name
			if answers++; v.source != c.Source {
				reworded++
			}
			if i == 0 {
				want = f.Answer
			}
			if f.Answer != want || f.Answer == scratch.Late {
				t.Errorf("%s is %s, and %s as it stands", f.Name, f.Answer, want)
			}
			if f.Time > slowest.Time {
				slowest = *f
			}
			if f.Answer != verdict.Proved {
				continue
			}
			if f.Effort > maxEffort {
				t.Errorf("%s uses %.2f of its budget", f.Name, f.Effort)
			}
			if f.Effort > hardest.Effort {
				hardest = *f
			}
		}
	}
	if reworded == 0 && *otherZ3 == "" {
		t.Error("renaming and reordering changed no case")
	}
	t.Logf("%d answers for %d cases, %d of them after rewording\nhardest proof: %s, %.2f of its budget\nslowest answer: %s, %v",
		answers, len(cases), reworded, hardest.Name, hardest.Effort, slowest.Name, slowest.Time.Round(time.Millisecond))
}
