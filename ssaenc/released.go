package ssaenc

import (
	"go/ast"
	"go/types"

	"github.com/reachvet/reachvet/ssaenc/internal/effects"
	"github.com/reachvet/reachvet/ssaenc/internal/source"
)

type (
	UnsupportedError = source.UnsupportedError
	Summary          = effects.Summary
	Effects          = effects.Effects
	FuncEffects      = effects.FuncEffects
	Key              = effects.Key
	Keys             = effects.Keys
	Traits           = effects.Traits
)

func IsStandard(pkg *types.Package) bool { return effects.IsStandard(pkg) }

func Skim(pkg *types.Package, files []*ast.File, info *types.Info, imported []*Summary) *Summary {
	return effects.Skim(pkg, files, info, imported)
}
