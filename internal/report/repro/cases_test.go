package repro

import (
	"go/ast"
	"go/types"
	"maps"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/checker"
	"golang.org/x/tools/go/packages"

	"github.com/reachvet/reachvet/analyzer"
	"github.com/reachvet/reachvet/internal/config"
	"github.com/reachvet/reachvet/internal/expect"
	"github.com/reachvet/reachvet/internal/verdict"
)

// twins maps each faulty case that has a mended twin to that twin.
var twins = map[string]string{
	"cases/bugs/mailbox.Folder.FileBlindly":                 "File",
	"cases/bugs/menu.Entry.Truncate":                        "Empty",
	"cases/bugs/orgchart.Unit.DissolveByCursor":             "Dissolve",
	"cases/bugs/playlist.Playlist.QueueForwardOnly":         "Queue",
	"cases/bugs/solids.Solid.CarveCheckingOwners":           "Carve",
	"cases/bugs/switcher.Stack.RaiseHalfway":                "Raise",
	"cases/bugs/timerwheel.Slot.Rewind":                     "StopAll",
	"cases/bugs/waitlist.Queue.CancelUnlessAlone":           "Cancel",
	"cases/paper/merge.Fail1":                               "DAG",
	"cases/production/commits.Commit.GraftCheckingMainline": "Graft",
	"cases/production/commits.Branch.FastForwardSwapped":    "FastForward",
	"cases/production/depmap.LinkOneWay":                    "Link",
	"cases/production/depmap.LinkUnlessParent":              "Link",
	"cases/production/depmap.Node.ReleaseOwnSide":           "Release",
	"cases/production/depmap.ReachesDroppingWork":           "Reaches",
	"cases/production/tasks.Task.AddDepUnguarded":           "AddDep",
	"cases/production/tasks.Task.AddDepSwapped":             "AddDep",
	"cases/production/tasks.Task.AddDepShallow":             "AddDep",
}

// analyze returns the verdicts on the faulty functions of the module in dir.
func analyze(t *testing.T, dir string) (verdicts []*verdict.Package) {
	pkgs, err := packages.Load(&packages.Config{Mode: packages.LoadAllSyntax | packages.NeedModule, Dir: dir}, "./...")
	if err != nil {
		t.Fatal(err)
	}
	var faulty []string
	for _, pkg := range pkgs {
		for _, file := range pkg.Syntax {
			for _, decl := range file.Decls {
				if fn, ok := decl.(*ast.FuncDecl); ok && (expect.In(fn.Doc) == "refuted" || expect.In(fn.Doc) == expect.Rejected) {
					faulty = append(faulty, fn.Name.Name)
				}
			}
		}
	}
	options := &config.Options{
		Settings: config.Settings{Run: `\b(` + strings.Join(faulty, "|") + `)$`},
		Context:  t.Context(),
		Check:    func(pkg *types.Package) bool { return strings.HasPrefix(pkg.Path(), "cases/") },
	}
	graph, err := checker.Analyze([]*analysis.Analyzer{analyzer.New(options)}, pkgs, nil)
	if err != nil {
		t.Fatal(err)
	}
	for _, action := range graph.Roots {
		if action.Err != nil {
			t.Fatal(action.Err)
		}
		verdicts = append(verdicts, action.Result.(*verdict.Package))
	}
	return verdicts
}

// TestCases runs the test of every case that a real run refutes, on it and on its mended twin.
func TestCases(t *testing.T) {
	if testing.Short() {
		t.Skip("checks every acceptance case")
	}
	dir := copyOf(t, "../../../testdata/cases")
	want, unused := map[string]string{}, maps.Clone(twins)
	for _, pkg := range analyze(t, dir) {
		add := func(c *verdict.Counterexample, callee, action string) {
			test, err := Generate(c, callee)
			if err != nil {
				t.Errorf("%s: %v", c.Func.FullName(), err)
				return
			}
			folder := filepath.Dir(pkg.Fset.Position(c.Func.Pos()).Filename)
			if err := replace(filepath.Join(folder, test.File), test.Source); err != nil {
				t.Fatal(err)
			}
			want[pkg.Types.Path()+"."+test.Name] = action
		}
		for _, fn := range pkg.Functions {
			if fn.Answer != verdict.Refuted {
				continue
			}
			name, c := pkg.Types.Path()+"."+fn.Name, fn.Failure.Counterexample
			if why := observable(c); why != nil {
				t.Logf("%s: %v", name, why)
				continue
			}
			add(c, "", "fail")
			if twin, ok := twins[name]; ok {
				add(c, twin, "pass")
				delete(unused, name)
			}
		}
	}
	for name := range unused {
		t.Errorf("%s has no real run that a caller can observe", name)
	}
	outcomes := goTest(t, dir)
	for name, action := range want {
		if got := outcomes[name]; got.action != action || action == "fail" && !strings.Contains(got.output, " breaks ") {
			t.Errorf("%s should %s:\n%s", name, action, got.output)
		}
	}
	t.Logf("ran %d tests, %d of them on a mended twin", len(want), len(twins)-len(unused))
}
