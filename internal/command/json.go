package command

import (
	"encoding/json"

	"github.com/reachvet/reachvet/internal/driver"
	"github.com/reachvet/reachvet/internal/verdict"
)

// A packageJSON is go vet's form for a package, with more lists where -v or -audit ask for them.
type packageJSON struct {
	Diagnostics []driver.Diagnostic `json:"reachvet,omitempty"`
	Functions   []functionJSON      `json:"functions,omitempty"`
	Assumptions []placeJSON         `json:"assumptions,omitempty"`
}

type functionJSON struct {
	Name     string         `json:"name"`
	Posn     string         `json:"posn"`
	Answer   verdict.Answer `json:"answer"`
	Seconds  float64        `json:"seconds"`
	Cached   bool           `json:"cached"`
	Effort   float64        `json:"effort"`
	Inferred []placeJSON    `json:"inferred,omitempty"`
}

type placeJSON struct {
	Kind    verdict.AssumptionKind `json:"kind,omitempty"`
	Posn    string                 `json:"posn"`
	Message string                 `json:"message"`
}

func (c *command) printJSON(found *findings) {
	tree := map[string]packageJSON{}
	for _, pkg := range found.packages {
		entry := packageJSON{Diagnostics: driver.Diagnostics(pkg.Fset, pkg.Failures)}
		if c.verbose {
			entry.Functions = functionsJSON(pkg)
		}
		if c.audit {
			for _, a := range pkg.Assumptions {
				entry.Assumptions = append(entry.Assumptions, placeJSON{a.Kind, pkg.Fset.Position(a.Pos).String(), a.Text})
			}
		}
		if len(entry.Diagnostics)+len(entry.Functions)+len(entry.Assumptions) > 0 {
			tree[pkg.Types.Path()] = entry
		}
	}
	encoder := json.NewEncoder(c.out.w)
	encoder.SetIndent("", "\t")
	encoder.SetEscapeHTML(false)
	c.out.err = encoder.Encode(tree)
}

func functionsJSON(pkg *verdict.Package) (functions []functionJSON) {
	for _, f := range pkg.Functions {
		function := functionJSON{
			Name: f.Name, Posn: pkg.Fset.Position(f.Pos).String(), Answer: f.Answer,
			Seconds: f.Time.Seconds(), Cached: f.Cached, Effort: f.Effort,
		}
		for _, inferred := range f.Inferred {
			function.Inferred = append(function.Inferred, placeJSON{Posn: pkg.Fset.Position(inferred.Pos).String(), Message: inferred.Text})
		}
		functions = append(functions, function)
	}
	return functions
}
