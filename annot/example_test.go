package annot_test

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"

	"github.com/reachvet/reachvet/annot"
)

func ExampleRead() {
	const source = `package list

//reach:edges next
type Node struct{ next *Node }

//reach:requires a != nil && !path(b, a)
//reach:ensures a.nxet == b
func Link(a, b *Node) { a.next = b }
`
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, "list.go", source, parser.ParseComments)
	if err != nil {
		panic(err)
	}
	files := []*ast.File{file}
	info := &types.Info{
		Types: map[ast.Expr]types.TypeAndValue{}, Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{},
		Implicits: map[ast.Node]types.Object{}, Instances: map[*ast.Ident]types.Instance{}, Scopes: map[ast.Node]*types.Scope{},
	}
	pkg, err := new(types.Config).Check("list", fset, files, info)
	if err != nil {
		panic(err)
	}

	read := annot.Read(annot.Input{Fset: fset, Files: files, Pkg: pkg, Info: info})
	link := read.Funcs[pkg.Scope().Lookup("Link").(*types.Func)]
	fmt.Println("requires", link.Requires[0].Expr.Text())
	for _, err := range read.Errors {
		fmt.Printf("%s: %s\n", fset.Position(err.Pos), err.Message)
	}
	// Output:
	// requires a != nil && !path(b, a)
	// list.go:7:19: *Node has no field nxet; did you mean next?
}
