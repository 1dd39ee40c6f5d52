package vettool

import (
	"cmp"
	"encoding/json"
	"fmt"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/reachvet/reachvet/internal/driver"
	"github.com/reachvet/reachvet/internal/verdict"
)

// A unit is go vet's description of one package.
type unit struct {
	ID, ImportPath, Dir   string
	GoFiles, IgnoredFiles []string
	GoVersion             string

	Module                    *analysis.Module // from Go 1.27
	ModulePath, ModuleVersion string           // until Go 1.28

	ImportMap   map[string]string // from the path in an import declaration to the package's
	PackageFile map[string]string // export data, which go vet may stop handing out
	PackageVetx map[string]string // the vetx of each import

	VetxOnly   bool // no pattern names the package
	VetxOutput string
	Stdout     string
	FixArchive string
}

func (t *tool) vet(description string) error {
	text, err := os.ReadFile(description)
	if err != nil {
		return err
	}
	u := new(unit)
	if err := json.Unmarshal(text, u); err != nil {
		return fmt.Errorf("%s: %w", description, err)
	}
	contracts, err := driver.ContractPackages(t.options.Contracts)
	if err != nil {
		return err
	}

	if u.inGOROOT() && slices.ContainsFunc(u.GoFiles, u.isOverlaid) {
		return driver.StandardOverlayError(u.ImportPath)
	}
	analyzed := !u.inGOROOT() || slices.Contains(contracts, u.ImportPath) || driver.MentionsDirective(u.GoFiles)
	// A package that imports nothing cannot tell whether its importers will get export data.
	passesTypes := len(u.PackageFile) == 0

	var out vetx
	var source *driver.Source
	fset := token.NewFileSet()
	if analyzed || passesTypes {
		if source, err = u.load(fset); err != nil {
			return err
		}
	}
	if passesTypes {
		if err := out.setTypes(fset, source.Types()); err != nil {
			return err
		}
	}
	if analyzed {
		result, fact, err := t.analyze(u, source)
		if err != nil {
			return err
		}
		if err := t.report(u, result); err != nil {
			return err
		}
		if err := out.setFact(fact); err != nil {
			return fmt.Errorf("encoding the facts of %s: %w", u.ImportPath, err)
		}
	} else if u.FixArchive != "" {
		if err := writeArchive(u.FixArchive, nil); err != nil {
			return err
		}
	}
	return out.write(u.VetxOutput)
}

func (u *unit) module() *analysis.Module {
	return cmp.Or(u.Module, &analysis.Module{Path: u.ModulePath, Version: u.ModuleVersion, GoVersion: u.GoVersion})
}

// isOverlaid reports whether a file stands in for another under -overlay: it lies neither in the
// package's folder nor in that of the build, where cgo writes.
func (u *unit) isOverlaid(file string) bool {
	dir := filepath.Dir(file)
	return dir != filepath.Clean(u.Dir) && dir != filepath.Dir(u.VetxOutput)
}

// inGOROOT relies on the go command, which passes its own settings in the environment.
func (u *unit) inGOROOT() bool {
	root := os.Getenv("GOROOT")
	return root != "" && strings.HasPrefix(u.Dir, filepath.Join(root, "src")+string(filepath.Separator))
}

func (u *unit) load(fset *token.FileSet) (*driver.Source, error) {
	known := map[string]*types.Package{}
	return driver.Unit{
		Path:      u.ImportPath,
		Files:     u.GoFiles,
		GoVersion: u.GoVersion,
		Arch:      cmp.Or(os.Getenv("GOARCH"), runtime.GOARCH),
		Module:    u.module(),
		Import: func(path string) (*types.Package, error) {
			path = cmp.Or(u.ImportMap[path], path)
			if pkg := known[path]; pkg != nil && pkg.Complete() {
				return pkg, nil
			}
			if file := u.PackageFile[path]; file != "" {
				return driver.ReadExportData(fset, known, path, file)
			}
			v, err := u.readVetx(path)
			if err != nil {
				return nil, err
			}
			return v.types(fset, known, path)
		},
	}.Load(fset)
}

func (t *tool) analyze(u *unit, source *driver.Source) (*verdict.Package, analysis.Fact, error) {
	facts := map[*types.Package]analysis.Fact{}
	for _, pkg := range source.Types().Imports() {
		v, err := u.readVetx(pkg.Path())
		if err != nil {
			return nil, nil, err
		}
		if facts[pkg], err = v.fact(t.analyzer); err != nil {
			return nil, nil, fmt.Errorf("decoding the facts of %s: %w", pkg.Path(), err)
		}
	}
	// Whether a pattern names the package must not matter, since this run may be replayed when one does.
	// The flags are part of go vet's key.
	t.options.Check = func(*types.Package) bool { return t.dependencies || u.module().Version == "" }
	t.options.Overlaid = u.isOverlaid
	return source.Analyze(t.analyzer, facts)
}
