package imported_test

import (
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"testing"

	"github.com/reachvet/reachvet/internal/imported"
)

var sizes = types.SizesFor("gc", "amd64")

func importerOf(pkgs ...*types.Package) *types.Package {
	user := types.NewPackage("user", "user")
	user.SetImports(pkgs)
	return user
}

// functions returns the exported functions of a package, and the methods of its exported types.
func functions(pkg *types.Package) (list []*types.Func) {
	for _, name := range pkg.Scope().Names() {
		switch obj := pkg.Scope().Lookup(name).(type) {
		case *types.Func:
			if obj.Exported() {
				list = append(list, obj)
			}
		case *types.TypeName:
			if named, ok := obj.Type().(*types.Named); ok {
				for method := range named.Methods() {
					list = append(list, method)
				}
			}
		}
	}
	return list
}

func TestStandardBodiesHaveTheTypesOfExportData(t *testing.T) {
	for _, path := range []string{"slices", "maps", "sort", "strings", "container/list", "encoding/csv", "bufio", "regexp", "math/rand/v2"} {
		fset := token.NewFileSet()
		pkg, err := importer.ForCompiler(fset, "gc", nil).Import(path)
		if err != nil {
			t.Fatal(err)
		}
		r := imported.NewReader(fset, importerOf(pkg), sizes, nil)
		for _, fn := range functions(pkg) {
			body := r.Body(fn)
			if body == nil {
				t.Errorf("%s has no body", fn.FullName())
				continue
			}
			got, want := body.Func.Signature().Params(), fn.Signature().Params()
			for i := range want.Len() {
				if a, b := got.At(got.Len()-want.Len()+i).Type(), want.At(i).Type(); !types.Identical(a, b) {
					t.Errorf("%s takes a %s, and its body a different %s", fn.FullName(), b, a)
				}
			}
		}
	}
}

const library = `package lib

import . "strings"

const (
	First = iota
	second
)

type hidden struct{ a, b int }
type short = hidden

func (h *short) sum() int { return h.a + h.b }

type Open struct{ n, m int }

var table = [...]Open{{1, 2}, {3, 4}}

func len(string) int { return second }

func Use(s string) (Open, int) { return Open{len(ToUpper(s)), 2}, (&hidden{1, table[0].n}).sum() }
`

// exported returns the library with only what export data would have of it, and its listing.
func exported(t *testing.T, fset *token.FileSet) (*types.Package, imported.Listing) {
	name := filepath.Join(t.TempDir(), "lib.go")
	if err := os.WriteFile(name, []byte(library), 0o666); err != nil {
		t.Fatal(err)
	}
	file, err := parser.ParseFile(fset, name, nil, 0)
	if err != nil {
		t.Fatal(err)
	}
	info := imported.NewInfo()
	whole, err := (&types.Config{Importer: importer.Default()}).Check("lib", fset, []*ast.File{file}, info)
	if err != nil {
		t.Fatal(err)
	}
	pkg := types.NewPackage("lib", "lib")
	for _, name := range []string{"First", "Open", "Use"} {
		pkg.Scope().Insert(whole.Scope().Lookup(name))
	}
	return pkg, imported.List(fset, whole, []*ast.File{file}, info)
}

func TestWhatExportDataLacksIsMadeOnce(t *testing.T) {
	fset := token.NewFileSet()
	pkg, listing := exported(t, fset)
	r := imported.NewReader(fset, importerOf(pkg), sizes, []imported.Listing{listing})
	body := r.Body(pkg.Scope().Lookup("Use").(*types.Func))
	if body == nil {
		t.Fatal("Use has no body")
	}
	whole := r.Package("lib", []string{"hidden", "len"})
	for id, obj := range body.Info.Uses {
		if want := whole.Scope().Lookup(id.Name); want != nil && obj != want {
			t.Errorf("in the body, %s is %v and not %v", id.Name, obj, want)
		}
	}
	if whole.Scope().Lookup("Open") != pkg.Scope().Lookup("Open") {
		t.Error("Open was made again")
	}
}

func TestChangedSourceIsNotRead(t *testing.T) {
	fset := token.NewFileSet()
	pkg, listing := exported(t, fset)
	if err := os.WriteFile(listing.Files[0].Name, []byte(library+"\n// edited\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	r := imported.NewReader(fset, importerOf(pkg), sizes, []imported.Listing{listing})
	if r.Body(pkg.Scope().Lookup("Use").(*types.Func)) != nil || r.Package("lib", []string{"hidden"}) != nil {
		t.Error("a file was read that is not the one that was compiled")
	}
}
