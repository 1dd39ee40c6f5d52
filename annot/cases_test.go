package annot

import (
	"go/ast"
	"go/token"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"

	"github.com/reachvet/reachvet/internal/expect"
)

// TestCases reads the acceptance cases, which have errors exactly where they expect invalid.
func TestCases(t *testing.T) {
	const mode = packages.NeedName | packages.NeedImports | packages.NeedSyntax | packages.NeedTypes |
		packages.NeedTypesInfo | packages.NeedTypesSizes
	roots, err := packages.Load(&packages.Config{Mode: mode, Dir: "../testdata/cases"}, "./...")
	if err != nil || len(roots) == 0 {
		t.Fatalf("loaded %d packages: %v", len(roots), err)
	}
	closure := map[*packages.Package][]*Package{}
	for pkg := range packages.Postorder(roots) {
		if !strings.HasPrefix(pkg.PkgPath, "cases/") {
			continue
		}
		var imports []*Package
		for _, imported := range pkg.Imports {
			imports = append(imports, closure[imported]...)
		}
		p := Read(Input{Fset: pkg.Fset, Files: pkg.Syntax, Pkg: pkg.Types, Info: pkg.TypesInfo, Sizes: pkg.TypesSizes, Imports: imports})
		closure[pkg] = append(imports, p)
		checkWellFormed(t, p)
		for _, file := range pkg.Syntax {
			checkExpectations(t, pkg.Fset, file, p)
		}
		if got, want := dumpContracts(Import(p.Summary(), pkg.Types, imports)), dumpContracts(p); got != want {
			t.Errorf("%s imported:\n%s\nread:\n%s", pkg.PkgPath, got, want)
		}
	}
}

// checkExpectations gives each declaration the text from the end of the one before.
func checkExpectations(t *testing.T, fset *token.FileSet, file *ast.File, p *Package) {
	t.Helper()
	from := file.FileStart
	for _, decl := range file.Decls {
		within := func(pos token.Pos) bool { return from <= pos && pos < decl.End() }
		expected, found := false, false
		for _, group := range file.Comments {
			expected = expected || within(group.Pos()) && expect.In(group) == "invalid"
		}
		for _, err := range p.Errors {
			if !within(err.Pos) {
				continue
			}
			found = true
			if t.Logf("%s: %s", fset.Position(err.Pos), err.Message); !expected {
				t.Errorf("%s: unexpected error", fset.Position(err.Pos))
			}
		}
		if expected && !found {
			t.Errorf("%s: expected an error", fset.Position(decl.Pos()))
		}
		if fn, ok := decl.(*ast.FuncDecl); ok {
			invalid := false
			for obj, f := range p.Funcs {
				invalid = invalid || obj.Pos() == fn.Name.Pos() && f.Invalid
			}
			if invalid != expected {
				t.Errorf("%s: Invalid is %v", fset.Position(decl.Pos()), invalid)
			}
		}
		from = decl.End()
	}
}
