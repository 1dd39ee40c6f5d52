package command

import (
	"cmp"
	"go/token"
	"slices"

	"github.com/reachvet/reachvet/internal/driver"
	"github.com/reachvet/reachvet/internal/verdict"
)

// findings is what a run has to report.
type findings struct {
	packages []*verdict.Package

	proved, failed, trusted int // functions
	failures                int
	strays                  int // failures that belong to no function
	assumptions             int
	annotated               bool
}

// gather sorts the results by position, and drops the assumptions that the run discharged. It
// discharges none unless it was complete, with every function of its packages.
func gather(run *driver.Run, complete bool) *findings {
	checked := map[string]bool{}
	for _, pkg := range run.Packages {
		checked[pkg.Types.Path()] = pkg.Checked && complete
	}
	found := new(findings)
	for _, result := range run.Packages {
		pkg := *result.Package
		if !pkg.Checked {
			pkg.Functions, pkg.Assumptions = nil, nil
		}
		pkg.Functions = byPosition(pkg.Fset, pkg.Functions, func(f *verdict.Function) token.Pos { return f.Pos })
		pkg.Failures = byPosition(pkg.Fset, pkg.Failures, func(f *verdict.Failure) token.Pos { return f.Pos })
		pkg.Assumptions = undischarged(byPosition(pkg.Fset, pkg.Assumptions, func(a verdict.Assumption) token.Pos { return a.Pos }), checked)
		if pkg.Checked || len(pkg.Failures) > 0 {
			found.add(&pkg)
		}
	}
	return found
}

// undischarged drops the contracts of packages that were checked, and lists each other at its first use alone.
func undischarged(all []verdict.Assumption, checked map[string]bool) (kept []verdict.Assumption) {
	for _, a := range all {
		sameContract := func(b verdict.Assumption) bool { return b.Package == a.Package && b.Text == a.Text }
		if a.Kind != verdict.ImportedContract || !checked[a.Package] && !slices.ContainsFunc(kept, sameContract) {
			kept = append(kept, a)
		}
	}
	return kept
}

func (found *findings) add(pkg *verdict.Package) {
	found.packages = append(found.packages, pkg)
	found.annotated = found.annotated || pkg.Annotated
	found.failures += len(pkg.Failures)
	found.assumptions += len(pkg.Assumptions)
	for _, f := range pkg.Functions {
		switch f.Answer {
		case verdict.Proved:
			found.proved++
		case verdict.Trusted:
			found.trusted++
		default:
			found.failed++
		}
	}
	for _, failure := range pkg.Failures {
		if !slices.ContainsFunc(pkg.Functions, func(f *verdict.Function) bool { return f.Failure == failure }) {
			found.strays++
		}
	}
}

// byPosition returns a sorted copy. A token.Pos alone would sort files in the order they were parsed.
func byPosition[T any](fset *token.FileSet, items []T, pos func(T) token.Pos) []T {
	return slices.SortedStableFunc(slices.Values(items), func(a, b T) int {
		return cmp.Or(cmp.Compare(fset.Position(pos(a)).Filename, fset.Position(pos(b)).Filename), cmp.Compare(pos(a), pos(b)))
	})
}
