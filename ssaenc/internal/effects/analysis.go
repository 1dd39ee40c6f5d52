package effects

import (
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
	"github.com/reachvet/reachvet/ssaenc/internal/source"
)

// Aliases returns key, which names t or a field of it, as each twin of t would have it.
func (p *Analysis) Aliases(key Key, t types.Type) (keys []Key) {
	names := p.TwinsOf(t)
	for _, name := range names {
		keys = append(keys, Key(strings.Replace(string(key), " "+names[0]+" ", " "+name+" ", 1)))
	}
	return keys
}

// Summary returns what importers need to know.
func (p *Analysis) Summary() *Summary {
	funcs := map[string]*Effects{}
	for _, fn := range p.Funcs {
		if obj, ok := fn.Object().(*types.Func); ok && obj.Exported() {
			funcs[gotype.FuncName(obj)] = p.Of[fn]
		}
	}
	return &Summary{Path: p.Pkg.Path(), Aware: true, Funcs: sortedFuncs(funcs), Twins: p.Twins, Errors: p.Errors, Formatting: p.formatting}
}

// An Analysis holds the effects of a program's functions.
type Analysis struct {
	*source.Program
	AllInvariants []*Invariant
	summaries     map[string]*Summary
	Of            map[*ssa.Function]*Effects
	formatting    Effects
	pointedAt     Keys
	// Escapes holds the functions that can be called in ways that lowering does not follow.
	Escapes map[*ssa.Function]bool
	// Keepers holds the recursive functions without a contract that were shown to keep the type invariants.
	Keepers map[*ssa.Function]bool
}

func NewAnalysis(code *source.Program, summaries []*Summary) *Analysis {
	p := &Analysis{Program: code, summaries: map[string]*Summary{}, Of: map[*ssa.Function]*Effects{}, Escapes: map[*ssa.Function]bool{}, Keepers: map[*ssa.Function]bool{}}
	for _, s := range summaries {
		p.summaries[s.Path] = s
		p.formatting.Add(&s.Formatting)
	}
	for _, s := range code.StructList {
		if len(s.Invariants) > 0 || s.Invalid {
			p.AllInvariants = append(p.AllInvariants, &Invariant{Struct: s})
		}
	}
	for again := true; again; {
		known := len(p.Escapes) - len(p.Locals)
		for _, fn := range p.Funcs {
			source.Instructions(fn, p.findEscapes)
		}
		for alloc, l := range p.Locals {
			if slices.ContainsFunc(l.Writers, p.runsUnseen) {
				delete(p.Locals, alloc)
			}
		}
		again = len(p.Escapes)-len(p.Locals) != known
	}
	p.findPointedAt()
	return p
}
