package annot

import (
	"fmt"
	"go/ast"
	"go/importer"
	goparser "go/parser"
	"go/token"
	"go/types"
	"slices"
	"strings"
	"testing"
)

var stdImporter = importer.Default()

// A world holds packages that are type-checked from strings, and may import one another.
type world struct {
	fset *token.FileSet
	read []*Package
}

func newWorld() *world { return &world{fset: token.NewFileSet()} }

func (w *world) Import(path string) (*types.Package, error) {
	for _, p := range w.read {
		if p.Types.Path() == path {
			return p.Types, nil
		}
	}
	return stdImporter.Import(path)
}

func (w *world) typeCheck(path, src string) (Input, error) {
	file, err := goparser.ParseFile(w.fset, path+".go", src, goparser.ParseComments|goparser.SkipObjectResolution)
	if err != nil {
		return Input{}, err
	}
	info := &types.Info{
		Types: map[ast.Expr]types.TypeAndValue{}, Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{},
		Implicits: map[ast.Node]types.Object{}, Instances: map[*ast.Ident]types.Instance{}, Scopes: map[ast.Node]*types.Scope{},
	}
	pkg, err := (&types.Config{Importer: w}).Check(path, w.fset, []*ast.File{file}, info)
	return Input{Fset: w.fset, Files: []*ast.File{file}, Pkg: pkg, Info: info, Imports: slices.Clone(w.read)}, err
}

func (w *world) add(t *testing.T, path, src string, contracts ...ContractFile) *Package {
	t.Helper()
	in, err := w.typeCheck(path, src)
	if err != nil {
		t.Fatal(err)
	}
	in.Contracts = contracts
	p := Read(in)
	checkWellFormed(t, p)
	w.read = append(w.read, p)
	return p
}

// mark stands in a test's source where an error should start.
const mark = "‸"

// checkErrors requires no error if want is "", and else one that says want, at the mark if there is one.
func (w *world) checkErrors(t *testing.T, p *Package, marked, want string) {
	t.Helper()
	var got []string
	for _, err := range p.Errors {
		got = append(got, fmt.Sprintf("%s: %s", w.fset.Position(err.Pos), err.Message))
	}
	if want == "" && len(got) == 0 {
		return
	}
	if want == "" || len(got) != 1 || !strings.Contains(got[0], want) {
		t.Fatalf("got errors %q, want %q", got, want)
	}
	if at := strings.Index(marked, mark); at >= 0 && w.fset.Position(p.Errors[0].Pos).Offset != at {
		t.Errorf("%s: is at offset %d, want %d", got[0], w.fset.Position(p.Errors[0].Pos).Offset, at)
	}
}

// readMarked reads one package and checks its errors.
func readMarked(t *testing.T, src, wantError string) *Package {
	t.Helper()
	w := newWorld()
	p := w.add(t, "p", strings.ReplaceAll(src, mark, ""))
	w.checkErrors(t, p, src, wantError)
	return p
}

func funcNamed(t *testing.T, p *Package, name string) *Func {
	t.Helper()
	for fn, f := range p.Funcs {
		if fn.Name() == name {
			return f
		}
	}
	t.Fatalf("%s is not in Funcs", name)
	return nil
}

// A row is Go source with directives. It wants either an error, written "error: text", or the
// expressions in the contract and then the body of the function F.
type row struct{ src, want string }

func runRows(t *testing.T, prelude string, rows []row) {
	t.Helper()
	for _, r := range rows {
		t.Run(r.src[:min(len(r.src), 70)], func(t *testing.T) {
			message, isError := strings.CutPrefix(r.want, "error: ")
			if isError {
				readMarked(t, prelude+r.src+"\n", message)
				return
			}
			p := readMarked(t, prelude+r.src+"\n", "")
			if r.want == "" {
				return
			}
			f := funcNamed(t, p, "F")
			got := slices.Concat(dumpAll(contractOf(f)), slices.Sorted(slices.Values(dumpAll(bodyOf(f)))))
			if got := strings.Join(got, "; "); got != r.want {
				t.Errorf("got  %s\nwant %s", got, r.want)
			}
		})
	}
}

const listPrelude = `package p

//reach:edges next
type N struct {
	next, prev *N
	key  int
	kids []*N
	byID map[string]*N
}

`
