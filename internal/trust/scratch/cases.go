package scratch

import (
	"flag"
	"go/ast"
	"go/token"
	"go/types"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"

	"github.com/reachvet/reachvet/internal/config"
	"github.com/reachvet/reachvet/internal/expect"
	"github.com/reachvet/reachvet/internal/verdict"
)

var (
	casesDir = flag.String("cases", "../../../testdata/cases", "the module of cases in `dir`")
	// All asks for every case, and all that can be done with each, in place of a sample.
	All = flag.Bool("all", false, "take every case, not a sample")
)

// A Case is a function whose doc comment has a line such as "expect: proved".
type Case struct {
	*Module
	Folder, Name string
	Expect       expect.Word
	Pkg          *packages.Package
	Decl         *ast.FuncDecl
	// File is the name of the file with Decl, and Source its text.
	File, Source string

	listed func() *Package
}

// Cases copies the module of cases and returns a seeded sample of the wanted ones, in their order.
func Cases(t *testing.T, sample int, wanted func(*Case) bool) (cases []*Case) {
	m := Copy(t, *casesDir)
	pkgs, err := packages.Load(&packages.Config{Mode: packages.LoadSyntax | packages.NeedModule, Dir: m.Dir, Context: t.Context()}, "./...")
	m.must(err)
	for _, pkg := range pkgs {
		folder := "." + strings.TrimPrefix(pkg.PkgPath, pkg.Module.Path)
		var p *Package
		listed := func() *Package {
			if p == nil {
				p = m.Package(folder)
			}
			return p
		}
		for i, file := range pkg.Syntax {
			source, err := os.ReadFile(pkg.CompiledGoFiles[i])
			m.must(err)
			for _, decl := range file.Decls {
				fn, ok := decl.(*ast.FuncDecl)
				if !ok || fn.Body == nil || expect.In(fn.Doc) == expect.Unstated {
					continue
				}
				c := &Case{
					Module: m, Folder: folder, Name: verdict.NameOf(pkg.TypesInfo.Defs[fn.Name].(*types.Func)), Expect: expect.In(fn.Doc),
					Pkg: pkg, Decl: fn, File: pkg.CompiledGoFiles[i], Source: string(source), listed: listed,
				}
				if wanted(c) {
					cases = append(cases, c)
				}
			}
		}
	}
	for random := rand.New(rand.NewPCG(1, 1)); !*All && len(cases) > sample; {
		i := random.IntN(len(cases))
		cases = slices.Delete(cases, i, i+1)
	}
	if len(cases) == 0 {
		t.Fatal("found no case")
	}
	return cases
}

func (c *Case) String() string { return c.Pkg.PkgPath + "." + c.Name }

// Offset returns the index in Source of a position.
func (c *Case) Offset(pos token.Pos) int { return c.Pkg.Fset.File(pos).Offset(pos) }

// Text returns the source of n.
func (c *Case) Text(n ast.Node) string { return c.Source[c.Offset(n.Pos()):c.Offset(n.End())] }

// Verify returns the answer for the case when its file has the given text.
func (c *Case) Verify(source string, settings config.Settings) *verdict.Function {
	p := c.listed()
	c.Write(c.File, source)
	defer c.Write(c.File, c.Source)
	return p.Verify(c.Name, settings)
}
