package source

import (
	_ "embed"
	"go/ast"
	"go/parser"
	"go/types"

	"golang.org/x/tools/go/ssa"
)

// Library functions that call back in a loop are modelled in Go, and followed like any other callee.
//
//go:embed models.go.txt
var modelSource string

const modelPath = "reachvet/models"

// readModels returns the package of models, with marks.
func (p *Program) readModels() (*types.Package, []*ast.File, *types.Info) {
	file, err := parser.ParseFile(p.fset, "models.go", modelSource, parser.SkipObjectResolution)
	if err != nil {
		panic(err)
	}
	info := newInfo()
	pkg, err := new(types.Config).Check(modelPath, p.fset, []*ast.File{file}, info)
	if err != nil {
		panic(err)
	}
	copier := newCopier(info, p.Marker.copied)
	p.Marker.info = copier.to
	return pkg, copier.files([]*ast.File{file}), copier.to
}

func (p *Program) IsModel(fn *ssa.Function) bool { return Outermost(fn).Pkg == p.Models }
