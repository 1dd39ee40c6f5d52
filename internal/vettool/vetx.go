package vettool

import (
	"bytes"
	"encoding/gob"
	"fmt"
	"go/token"
	"go/types"
	"os"
	"reflect"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/gcexportdata"
)

// A vetx is what the visit to a package leaves for those to its importers.
type vetx struct {
	Types []byte // only where go vet hands out no export data
	Fact  []byte // empty if the package has none
}

func (v *vetx) setTypes(fset *token.FileSet, pkg *types.Package) error {
	var out bytes.Buffer
	if err := gcexportdata.Write(&out, fset, pkg); err != nil {
		return fmt.Errorf("encoding the types of %s: %w", pkg.Path(), err)
	}
	v.Types = out.Bytes()
	return nil
}

func (v *vetx) types(fset *token.FileSet, known map[string]*types.Package, path string) (*types.Package, error) {
	if len(v.Types) == 0 {
		return nil, fmt.Errorf("go vet gave no types for %s; if Go is newer than reachvet, install reachvet again", path)
	}
	return gcexportdata.Read(bytes.NewReader(v.Types), fset, known, path)
}

func (v *vetx) setFact(fact analysis.Fact) error {
	if fact == nil {
		return nil
	}
	var out bytes.Buffer
	err := gob.NewEncoder(&out).Encode(fact)
	v.Fact = out.Bytes()
	return err
}

// fact returns the analyzer's fact, or nil.
func (v *vetx) fact(a *analysis.Analyzer) (analysis.Fact, error) {
	if len(v.Fact) == 0 {
		return nil, nil
	}
	fact := reflect.New(reflect.TypeOf(a.FactTypes[0]).Elem()).Interface().(analysis.Fact)
	return fact, gob.NewDecoder(bytes.NewReader(v.Fact)).Decode(fact)
}

func (v *vetx) write(name string) error {
	var out bytes.Buffer
	if err := gob.NewEncoder(&out).Encode(v); err != nil {
		return err
	}
	return os.WriteFile(name, out.Bytes(), 0o666)
}

// readVetx returns what the visit to an import has left.
func (u *unit) readVetx(path string) (*vetx, error) {
	v := new(vetx)
	file, visited := u.PackageVetx[path]
	if !visited {
		if path == "unsafe" {
			return v, nil
		}
		return nil, fmt.Errorf("not checked, because its import %s could not be", path)
	}
	encoded, err := os.ReadFile(file)
	if err == nil {
		err = gob.NewDecoder(bytes.NewReader(encoded)).Decode(v)
	}
	if err != nil {
		return nil, fmt.Errorf("reading what go vet kept of %s: %w", path, err)
	}
	return v, nil
}
