package stdlib

import (
	"errors"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"testing"
	"time"

	"golang.org/x/tools/go/packages"

	"github.com/reachvet/reachvet/annot"
	"github.com/reachvet/reachvet/ssaenc"
)

// noteworthy is how long a lowering takes before the log mentions it.
const noteworthy = 3 * time.Second

// An encoded is a package in SSA form, with what its importers are told of it.
type encoded struct {
	*ssaenc.Package
	// The last of each list is the package's own; the rest are those of the packages under it.
	contracts []*annot.Package
	summaries []*ssaenc.Summary
}

// encode reads a package with a contract file, as the analyzer would.
func encode(t *testing.T, pkg *packages.Package, contractFile string, imports []*encoded) *encoded {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "std.reach"), []byte(contractFile), 0o666); err != nil {
		t.Fatal(err)
	}
	files, err := annot.LoadContracts(dir)
	if err != nil {
		t.Fatal(err)
	}
	e := new(encoded)
	for _, imported := range imports {
		for i, contracts := range imported.contracts {
			if !slices.Contains(e.contracts, contracts) {
				e.contracts, e.summaries = append(e.contracts, contracts), append(e.summaries, imported.summaries[i])
			}
		}
	}

	defer func() { failIfPanicked(t, pkg.PkgPath, recover()) }()
	own := annot.Read(annot.Input{
		Fset: pkg.Fset, Files: pkg.Syntax, Pkg: pkg.Types, Info: pkg.TypesInfo, Sizes: pkg.TypesSizes,
		Imports: e.contracts, Contracts: files,
	})
	for _, problem := range own.Errors {
		t.Errorf("%s: the generated contract is refused: %s", pkg.PkgPath, problem.Message)
	}
	e.Package = ssaenc.Load(ssaenc.Input{
		Fset: pkg.Fset, Files: pkg.Syntax, Pkg: pkg.Types, Info: pkg.TypesInfo, Sizes: pkg.TypesSizes,
		Contracts: own, Imports: e.contracts, Summaries: e.summaries,
	})
	e.contracts = append(e.contracts, annot.Import(own.Summary(), pkg.Types, e.contracts))
	e.summaries = append(e.summaries, e.Summary())
	return e
}

// lower returns what is not modelled in a target, or "". It also makes the program that a search for
// counterexamples would use, which may be refused but must not crash.
func (e *encoded) lower(t *testing.T, name string, target *ssaenc.Target) (unsupported string) {
	defer func() {
		if failIfPanicked(t, name, recover()) {
			unsupported = "a crash"
		}
	}()
	defer func(began time.Time) {
		if took := time.Since(began); took > noteworthy {
			t.Logf("%s took %v", name, took.Round(time.Second))
		}
	}(time.Now())
	_, err := e.Lower(target, 0)
	if problem, ok := errors.AsType[*ssaenc.UnsupportedError](err); ok {
		return problem.What
	} else if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	if *unroll > 0 {
		_, _ = e.Lower(target, *unroll)
	}
	return ""
}

func failIfPanicked(t *testing.T, name string, recovered any) bool {
	if recovered != nil {
		t.Errorf("%s: reachvet has a bug: %v\n%s", name, recovered, debug.Stack())
	}
	return recovered != nil
}
