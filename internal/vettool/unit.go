package vettool

import (
	"bytes"
	"cmp"
	"encoding/gob"
	"encoding/json"
	"fmt"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/reachvet/reachvet/internal/driver"
	"github.com/reachvet/reachvet/internal/verdict"
)

// A unit is go vet's description of one package.
type unit struct {
	ID, ImportPath, Dir       string
	GoFiles, IgnoredFiles     []string
	GoVersion                 string
	ModulePath, ModuleVersion string

	ImportMap   map[string]string // from the path in an import declaration to the package's
	PackageFile map[string]string // export data
	PackageVetx map[string]string // facts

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

	var encoded bytes.Buffer
	if !u.inGOROOT() || slices.Contains(contracts, u.ImportPath) || driver.MentionsDirective(u.GoFiles) {
		result, fact, err := t.analyze(u)
		if err != nil {
			return err
		}
		if err := t.report(u, result); err != nil {
			return err
		}
		if fact != nil {
			if err := gob.NewEncoder(&encoded).Encode(fact); err != nil {
				return fmt.Errorf("encoding the facts of %s: %w", u.ImportPath, err)
			}
		}
	} else if u.FixArchive != "" {
		if err := writeArchive(u.FixArchive, nil); err != nil {
			return err
		}
	}
	return os.WriteFile(u.VetxOutput, encoded.Bytes(), 0o666)
}

// inGOROOT relies on the go command, which passes its own settings in the environment.
func (u *unit) inGOROOT() bool {
	root := os.Getenv("GOROOT")
	return root != "" && strings.HasPrefix(u.Dir, filepath.Join(root, "src")+string(filepath.Separator))
}

func (t *tool) analyze(u *unit) (*verdict.Package, analysis.Fact, error) {
	fset := token.NewFileSet()
	known := map[string]*types.Package{}
	source, err := driver.Unit{
		Path:      u.ImportPath,
		Files:     u.GoFiles,
		GoVersion: u.GoVersion,
		Arch:      cmp.Or(os.Getenv("GOARCH"), runtime.GOARCH),
		Module:    &analysis.Module{Path: u.ModulePath, Version: u.ModuleVersion, GoVersion: u.GoVersion},
		Import: func(path string) (*types.Package, error) {
			path = cmp.Or(u.ImportMap[path], path)
			if pkg := known[path]; pkg != nil && pkg.Complete() {
				return pkg, nil
			}
			return driver.ReadExportData(fset, known, path, u.PackageFile[path])
		},
	}.Load(fset)
	if err != nil {
		return nil, nil, err
	}

	facts := map[*types.Package]analysis.Fact{}
	for _, pkg := range source.Types().Imports() {
		if facts[pkg], err = t.readFact(u, pkg.Path()); err != nil {
			return nil, nil, err
		}
	}
	// A dependency is proved too: this run may be replayed when a pattern names it.
	t.options.Check = func(*types.Package) bool { return true }
	return source.Analyze(t.analyzer, facts)
}

// readFact returns nil for an import that has no fact.
func (t *tool) readFact(u *unit, path string) (analysis.Fact, error) {
	file, visited := u.PackageVetx[path]
	if !visited {
		if path == "unsafe" {
			return nil, nil
		}
		return nil, fmt.Errorf("not checked, because its import %s could not be", path)
	}
	encoded, err := os.ReadFile(file)
	if err != nil || len(encoded) == 0 {
		return nil, err
	}
	fact := reflect.New(reflect.TypeOf(t.analyzer.FactTypes[0]).Elem()).Interface().(analysis.Fact)
	if err := gob.NewDecoder(bytes.NewReader(encoded)).Decode(fact); err != nil {
		return nil, fmt.Errorf("decoding the facts of %s: %w", path, err)
	}
	return fact, nil
}
