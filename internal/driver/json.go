package driver

import (
	"go/token"

	"github.com/reachvet/reachvet/internal/edit"
	"github.com/reachvet/reachvet/internal/verdict"
)

// A Diagnostic is a failure in the JSON form of go vet.
type Diagnostic struct {
	Category string `json:"category"`
	span
	Fixes   []fix  `json:"suggested_fixes,omitempty"`
	Related []span `json:"related,omitempty"`
}

type span struct {
	Posn    string `json:"posn"`
	End     string `json:"end"`
	Message string `json:"message"`
}

type fix struct {
	Message string      `json:"message"`
	Edits   []edit.Edit `json:"edits"`
}

// Diagnostics puts failures in the JSON form of go vet.
func Diagnostics(fset *token.FileSet, failures []*verdict.Failure) []Diagnostic {
	spanOf := func(pos, end token.Pos, message string) span {
		return span{fset.Position(pos).String(), fset.Position(max(pos, end)).String(), message}
	}
	diagnostics := make([]Diagnostic, len(failures))
	for i, f := range failures {
		d := Diagnostic{Category: string(f.Answer), span: spanOf(f.Pos, f.End, f.Message)}
		for _, place := range f.Related {
			d.Related = append(d.Related, spanOf(place.Pos, place.Pos, place.Text))
		}
		if f.Fix != nil {
			if e, err := edit.Locate(fset, f.Fix); err == nil {
				d.Fixes = []fix{{f.Fix.Message, []edit.Edit{e}}}
			}
		}
		diagnostics[i] = d
	}
	return diagnostics
}
