package source

import (
	_ "embed"
	"go/ast"
	"go/parser"
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/annot"
	"github.com/reachvet/reachvet/internal/imported"
)

// What code that is not followed does with a callback is modelled in Go, and followed like any other callee.
//
//go:embed models.go.txt
var modelSource string

const modelPath = "reachvet/models"

func (p *Program) buildModels() *ssa.Package {
	file, err := parser.ParseFile(p.Fset, "models.go", modelSource, parser.SkipObjectResolution)
	if err != nil {
		panic(err)
	}
	info := imported.NewInfo()
	pkg, err := new(types.Config).Check(modelPath, p.Fset, []*ast.File{file}, info)
	if err != nil {
		panic(err)
	}
	return p.build(pkg, []*ast.File{file}, info, newMarker(new(annot.Package)))
}

// Model returns the model of this name.
func (p *Program) Model(name string) *ssa.Function { return p.models.Func(name) }

// IsModel reports whether fn is part of a model.
func (p *Program) IsModel(fn *ssa.Function) bool { return Outermost(fn).Pkg == p.models }
