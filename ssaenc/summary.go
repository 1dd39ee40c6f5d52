package ssaenc

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"github.com/reachvet/reachvet/internal/imported"
	"github.com/reachvet/reachvet/ssaenc/internal/effects"
	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
)

// A Summary is what importers need to know of a package besides its contracts and its source.
type Summary struct {
	Path string
	// Aware reports that the package has directives, or imports one that has.
	Aware bool
	// Funcs lists the exported functions and methods. Their effects are computed by each importer from the
	// source, so those given here are only the bound that always holds.
	Funcs []FuncEffects
	// Twins pairs the struct types between whose pointers the package converts.
	Twins [][2]string
	// Errors names the variables that keep an error from errors.New or fmt.Errorf.
	Errors []string
	// Formatting bounds what the package's String, Error and Format methods can do.
	Formatting Effects
	// Proofs says what the proofs of an aware package have assumed.
	Proofs *effects.Fact
}

// FuncEffects are the Effects of an exported function, or of a method.
type FuncEffects struct {
	Name string
	Effects
}

// Effects bound what a function, with all that it calls, can do.
type Effects struct {
	// Writes covers objects that may have existed before the call, Inits only those that it allocates.
	Writes, Inits, Allocs Keys
	// Touches names the node types whose fields it may read or write.
	Touches Keys
	// Locks names the mutexes that it takes or releases.
	Locks Keys
	// Relies names the types whose invariants it takes to hold when it is entered, and keeps.
	Relies Keys
	Traits Traits
}

// A Key names a part of the heap in every package alike. A "?" in it stands for any text from there on.
type Key string

// Keys is a sorted set.
type Keys []Key

// Traits are what a function may do besides reading, writing and allocating.
type Traits uint

// anything returns the effects that bound those of every function.
func anything() Effects {
	all := Keys{"?"}
	return Effects{Writes: all, Inits: all, Allocs: all, Touches: all, Locks: all, Relies: all, Traits: ^Traits(0)}
}

// Skim returns the summary of a package that neither has nor imports a directive.
func Skim(pkg *types.Package, files []*ast.File, info *types.Info, _ []*Summary) *Summary {
	s := &Summary{Path: pkg.Path(), Formatting: anything()}
	for _, file := range files {
		for _, decl := range file.Decls {
			if decl, ok := decl.(*ast.FuncDecl); ok && decl.Name.IsExported() {
				if fn, ok := info.Defs[decl.Name].(*types.Func); ok {
					s.Funcs = append(s.Funcs, FuncEffects{gotype.FuncName(fn), anything()})
				}
			}
		}
	}
	slices.SortFunc(s.Funcs, func(a, b FuncEffects) int { return strings.Compare(a.Name, b.Name) })
	return s
}

// IsStandard reports whether pkg has the import path of a standard package. Those need no Summary.
func IsStandard(pkg *types.Package) bool { return imported.HasStandardPath(pkg.Path()) }

// Summary returns what importers need to know.
func (p *Package) Summary() *Summary {
	s := Skim(p.analysis.Pkg, p.files, p.info, nil)
	s.Aware, s.Twins, s.Errors, s.Proofs = true, p.analysis.Twins, p.analysis.Errors, p.analysis.Fact()
	return s
}
