package interp_test

import (
	"fmt"
	"go/types"
	"maps"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/internal/trust/scratch"
	"github.com/reachvet/reachvet/ssaenc/internal/interp"
	"github.com/reachvet/reachvet/ssaenc/internal/interp/interptest"
	"github.com/reachvet/reachvet/ssaenc/internal/source"
)

// A recorder notes the kinds of instruction that are run.
type recorder struct {
	interp.Blind
	kinds map[string]bool
}

func (r recorder) Before(_ *interp.Frame, instr ssa.Instruction) {
	r.kinds[fmt.Sprintf("%T", instr)] = true
}

// compiledLogs runs the programs of the corpus natively.
func compiledLogs(t *testing.T, programs []*ssa.Function) []string {
	m := scratch.New(t, "p")
	m.Add("corpus", "testdata/corpus")
	var calls strings.Builder
	for _, fn := range programs {
		fmt.Fprintf(&calls, "corpus.%s()\ncorpus.Log += \"\\x00\"\n", fn.Name())
	}
	m.Write("main.go", "package main\nimport (\"os\"; \"p/corpus\")\nfunc main() {\n"+calls.String()+"os.Stdout.WriteString(corpus.Log)\n}\n")
	return strings.Split(string(m.Run(nil, "go", "run", ".")), "\x00")
}

func interpretedLog(p *source.Program, fn *ssa.Function, choose interp.Chooser, observer interp.Observer) (string, error) {
	m := interp.New(p, choose)
	m.Observer, m.Steps, m.Cells = observer, 8*m.Steps, 8*m.Cells
	for _, code := range []*ssa.Function{p.Init, fn} {
		if _, err := m.Run(&interp.Func{Code: code}, nil); err != nil {
			return "", err
		}
	}
	log := m.Global(p.Pkg.Scope().Lookup("Log").(*types.Var)).Get(interp.Now)
	return fmt.Sprint(log), nil
}

func TestAgainstCompiledGo(t *testing.T) {
	p := interptest.Load(t, "testdata/corpus")
	programs := slices.DeleteFunc(slices.Clone(p.Funcs), func(fn *ssa.Function) bool {
		return fn.Object() == nil || !fn.Object().Exported() || fn.Signature.Recv() != nil
	})
	logs, seen := compiledLogs(t, programs), recorder{kinds: map[string]bool{}}
	for i, fn := range programs {
		t.Run(fn.Name(), func(t *testing.T) {
			// No program of the corpus depends on the choices.
			interp.Explore(30, func(choose interp.Chooser) bool {
				log, err := interpretedLog(p, fn, choose, seen)
				if err != nil {
					t.Fatal(err)
				}
				got, want := strings.Split(log, "\n"), strings.Split(logs[i], "\n")
				for line := range max(len(got), len(want)) {
					if line >= min(len(got), len(want)) || got[line] != want[line] {
						t.Fatalf("from line %d on, got %.60q\nwant %.60q", line+1, got[line:min(line+3, len(got))], want[line:min(line+3, len(want))])
					}
				}
				return true
			})
		})
	}
	for kind := range strings.FieldsSeq(`Alloc BinOp Call ChangeInterface ChangeType Convert Defer Extract Field FieldAddr Go If Index IndexAddr Jump Lookup
		MakeChan MakeClosure MakeInterface MakeMap MakeSlice MapUpdate MultiConvert Next Panic Range Return RunDefers Select Send Slice
		SliceToArrayPointer Store TypeAssert UnOp`) {
		if !seen.kinds["*ssa."+kind] {
			t.Errorf("the corpus runs no %s", kind)
		}
	}
}

func TestOutcomes(t *testing.T) {
	p := interptest.Load(t, "testdata/open")
	for name, want := range map[string]string{
		"MapOrder": "abc acb bac bca cab cba",
		"Inserted": "a ab",
		"Schedule": "ab ba",
		"Select":   "a b",
		"Stamp":    "ignored",
		"Clock":    "it depends on the result of time.Time.Unix",
		"File":     "it ", // where it is stuck depends on the version of Go
		"Cast":     "it converts an unsafe.Pointer to *string",
		"Spin":     "it takes too many steps",
		"Recur":    "its calls nest too deeply",
		"Hoard":    "it takes too much memory",
		"Double":   "it takes too much memory",
		"Block":    interp.ErrBlocked.Error(),
		"Exit":     interp.ErrExited.Error(),
		"Crash":    "it panics: elsewhere",
	} {
		outcomes := map[string]bool{}
		interp.Explore(100, func(choose interp.Chooser) bool {
			if results, err := interp.New(p, choose).Run(&interp.Func{Code: interptest.Func(t, p, name)}, nil); err != nil {
				outcomes[err.Error()] = true
			} else {
				outcomes[string(results[0].(interp.String))] = true
			}
			return true
		})
		if got := strings.Join(slices.Sorted(maps.Keys(outcomes)), " "); got != want && (name != "File" || !strings.HasPrefix(got, want)) {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
}

func TestExploreDepartsLeastFirst(t *testing.T) {
	var runs []string
	interp.Explore(6, func(choose interp.Chooser) bool {
		runs = append(runs, fmt.Sprint(choose(2), choose(1), choose(2), choose(2)))
		return true
	})
	if want := []string{"0 0 0 0", "1 0 0 0", "0 0 1 0", "0 0 0 1", "1 0 1 0", "1 0 0 1"}; !slices.Equal(runs, want) {
		t.Errorf("got %q, want %q", runs, want)
	}
}
