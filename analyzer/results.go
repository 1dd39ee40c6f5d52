package analyzer

import (
	"slices"

	"golang.org/x/tools/go/analysis"

	"github.com/reachvet/reachvet/internal/verdict"
	"github.com/reachvet/reachvet/ssaenc"
)

// isCounted reports whether the answer for t is one for a function. A caller that is left in peace is not proved.
func isCounted(t *ssaenc.Target, f *verdict.Function) bool {
	return t.Kind != ssaenc.Satisfiable && t.Kind != ssaenc.ContractOnly && (t.Kind != ssaenc.Caller || f.Failure != nil)
}

// collect puts the answers for the targets into result.
func collect(result *verdict.Package, targets []*ssaenc.Target, proofs []proof) {
	for i, t := range targets {
		f := proofs[i].function
		switch {
		case isCounted(t, f):
			result.Functions = append(result.Functions, f)
		case t.Kind == ssaenc.ContractOnly:
			body := proofs[slices.IndexFunc(targets, t.Is)].function
			if body.Time += f.Time; body.Failure != nil {
				continue
			}
			if f.Failure != nil {
				body.Answer, body.Failure = f.Answer, f.Failure
			}
		}
		if f.Failure != nil {
			result.Failures = append(result.Failures, f.Failure)
		}
		if t.Kind != ssaenc.Caller {
			result.Assumptions = appendNew(result.Assumptions, proofs[i].assumptions)
		}
	}
	slices.SortStableFunc(result.Failures, func(a, b *verdict.Failure) int { return int(a.Pos - b.Pos) })
}

func appendNew(list, more []verdict.Assumption) []verdict.Assumption {
	for _, a := range more {
		if !slices.Contains(list, a) {
			list = append(list, a)
		}
	}
	return list
}

func report(pass *analysis.Pass, result *verdict.Package) {
	for _, f := range result.Failures {
		if !f.Pos.IsValid() {
			f.Pos = pass.Files[0].Name.Pos()
		}
		d := analysis.Diagnostic{Pos: f.Pos, End: f.End, Category: string(f.Answer), Message: f.Message}
		for _, step := range f.Related {
			d.Related = append(d.Related, analysis.RelatedInformation{Pos: step.Pos, Message: step.Text})
		}
		if fix := f.Fix; fix != nil {
			d.SuggestedFixes = []analysis.SuggestedFix{{Message: fix.Message, TextEdits: []analysis.TextEdit{{Pos: fix.Pos, End: fix.End, NewText: []byte(fix.NewText)}}}}
		}
		pass.Report(d)
	}
}
