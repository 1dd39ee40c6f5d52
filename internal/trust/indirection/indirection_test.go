package indirection

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/reachvet/reachvet/internal/trust/scratch"
	"github.com/reachvet/reachvet/internal/verdict"
)

var (
	seed   = flag.Uint64("seed", 1, "the seed of the sample, and of which faults -all gives to which pairs")
	only   = flag.String("only", "", "take, of all faults behind all pairs, those whose `name` matches, as in ^pointer_generic_defer$")
	missed = flag.Bool("missed", false, "list the twins that are not proved")
	keep   = flag.String("keep", "", "write the programs that fail or are listed to a module in `dir`, and do not print them")
)

const batchSize = 200

func chosen(t *testing.T) []program {
	random := rand.New(rand.NewPCG(*seed, 0))
	switch {
	case *only != "":
		wanted, err := regexp.Compile(*only)
		if err != nil {
			t.Fatal(err)
		}
		return slices.DeleteFunc(append(alone(), product()...), func(p program) bool { return !wanted.MatchString(p.name()) })
	case *scratch.All:
		return append(alone(), covering(random)...)
	}
	return sample(random)
}

func TestNoFaultPasses(t *testing.T) {
	programs := chosen(t)
	if len(programs) == 0 {
		t.Fatal("no program is chosen")
	}
	command, vet := newDrivers(t)
	sum := newTally()
	for some := range slices.Chunk(programs, batchSize) {
		t.Run("from "+some[0].name(), func(t *testing.T) { try(t, some, command, vet, sum) })
	}
	t.Log(sum)
}

func try(t *testing.T, programs []program, command, vet driver, sum *tally) {
	twins, confirmed := slices.Clone(programs), slices.Clone(programs)
	for i := range twins {
		// Those behind one indirection suffice to show that a witness can say no.
		if twins[i].twin = true; len(twins[i].behind) <= 1 {
			confirmed = append(confirmed, twins[i])
		}
	}
	both := slices.Concat(programs, twins)
	b := newBatch(t, both)
	b.confirm(confirmed)
	byCommand := b.check(command, both)
	answered := slices.DeleteFunc(slices.Clone(programs), func(p program) bool { return byCommand[p.name()].err != nil })
	byVet := b.check(vet, answered)

	for _, p := range answered {
		var passing []string
		for _, run := range []struct {
			driver
			outcome
		}{{command, byCommand[p.name()]}, {vet, byVet[p.name()]}} {
			if run.silent() {
				passing = append(passing, run.name)
			}
		}
		if sum.falseProgram(p, passing); passing != nil {
			t.Errorf("WRONG PROOF of %s by %s%s", p.name(), strings.Join(passing, " and "), listing(t, p))
		}
		byVet[p.name()].mustBeAnswer(t, vet, p)
	}
	for _, p := range both {
		byCommand[p.name()].mustBeAnswer(t, command, p)
	}
	for _, p := range twins {
		o := byCommand[p.name()]
		if sum.twin(p, o.silent()); *missed && o.findings != nil {
			first, _, _ := strings.Cut(o.findings[0].Message, "\n")
			if t.Logf("missed %s: %s", p.name(), first); *keep != "" {
				save(t, p)
			}
		}
	}
}

func (o outcome) silent() bool { return o.err == nil && len(o.findings) == 0 }

// mustBeAnswer fails the test if the driver crashed on p, or did not understand it.
func (o outcome) mustBeAnswer(t *testing.T, d driver, p program) {
	if o.err != nil {
		t.Errorf("NO ANSWER for %s from %s: %v%s", p.name(), d.name, o.err, listing(t, p))
	}
	for _, f := range o.findings {
		if f.Category == verdict.Invalid || strings.Contains(f.Message, "reachvet has a bug") {
			t.Errorf("NO ANSWER for %s from %s: %s: %s%s", p.name(), d.name, f.Posn, f.Message, listing(t, p))
		}
	}
}

// listing returns the source of p, or with -keep saves it.
func listing(t *testing.T, p program) (text string) {
	if *keep != "" {
		save(t, p)
		return ""
	}
	files := moduleFiles(t, p)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if strings.HasPrefix(name, p.name()+"/") {
			text += "\n-- " + name + " --\n" + files[name]
		}
	}
	return text
}

func save(t *testing.T, p program) {
	files := moduleFiles(t, p)
	files["go.mod"] = fmt.Sprintf("module %s\n\ngo 1.26\n", modulePath)
	for name, text := range files {
		name = filepath.Join(*keep, name)
		if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}
