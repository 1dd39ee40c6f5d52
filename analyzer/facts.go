package analyzer

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/analysis"

	"github.com/reachvet/reachvet/annot"
	"github.com/reachvet/reachvet/ssaenc"
)

// A fact is what a package tells its importers: of itself, and of each package under it that is aware
// of directives, since drivers pass on only the facts of direct imports. Each comes after those it imports.
type fact struct{ Packages []packageFact }

type packageFact struct {
	Summary   *ssaenc.Summary
	Contracts *annot.Summary // nil if the package has no directives
}

func (*fact) AFact() {}

func (*fact) String() string { return "contracts and effects" }

// knowledge is what the imports of a package tell.
type knowledge struct{ aware, plain []packageFact }

func importFacts(pass *analysis.Pass) (k knowledge) {
	for _, imported := range pass.Pkg.Imports() {
		var f fact
		pass.ImportPackageFact(imported, &f)
		for _, p := range f.Packages {
			if !p.Summary.Aware {
				k.plain = append(k.plain, p)
			} else if !slices.ContainsFunc(k.aware, func(q packageFact) bool { return q.Summary.Path == p.Summary.Path }) {
				k.aware = append(k.aware, p)
			}
		}
	}
	return k
}

func (k knowledge) summaries() (list []*ssaenc.Summary) {
	for _, p := range slices.Concat(k.aware, k.plain) {
		list = append(list, p.Summary)
	}
	return list
}

// contracts returns the directives of the packages whose types pkg can get to.
func (k knowledge) contracts(pkg *types.Package) (list []*annot.Package) {
	byPath := map[string]*types.Package{}
	for todo := slices.Clone(pkg.Imports()); len(todo) > 0; todo = todo[1:] {
		if p := todo[0]; byPath[p.Path()] == nil {
			byPath[p.Path()], todo = p, append(todo, p.Imports()...)
		}
	}
	for _, p := range k.aware {
		if imported := byPath[p.Summary.Path]; imported != nil && p.Contracts != nil {
			list = append(list, annot.Import(*p.Contracts, imported, list))
		}
	}
	return list
}

func (k knowledge) export(pass *analysis.Pass, summary *ssaenc.Summary, contracts *annot.Package, annotated bool) {
	own := packageFact{Summary: summary}
	if annotated {
		own.Contracts = new(contracts.Summary())
	}
	pass.ExportPackageFact(&fact{Packages: append(slices.Clone(k.aware), own)})
}
