package effects

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/annot"
	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
	"github.com/reachvet/reachvet/ssaenc/internal/source"
)

// An Invariant is all the invariants of one type, with what they read.
type Invariant struct {
	*annot.Struct
	// Reads names what they read, and allocs what they quantify over.
	Reads, Allocs Keys
	// Directly is the part of reads that a write to loose storage does not meet.
	Directly Keys
	// Holders names the places that could share the storage of an edge field that they read.
	Holders Keys
	// Structs are the struct types that they read, in terms of the type's own parameters.
	Structs []types.Type
	Globals bool
	Err     error
}

func (inv *Invariant) Key() Key { return Key(gotype.ObjectName(inv.Name)) }

// MayBreak reports whether code with these effects may break the invariant by what it does itself.
func (inv *Invariant) MayBreak(e *Effects) bool {
	return e.Has(BypassesTypes) || e.Writes.Meet(inv.Reads...) || e.Allocs.Meet(inv.Allocs...) || e.Writes.Meet(inv.Holders...) || e.Inits.Meet(inv.Holders...)
}

// relyOn adds the invariants that read the struct type t.
func (p *Analysis) relyOn(e *Effects, t types.Type) {
	for _, inv := range p.AllInvariants {
		if gotype.Origin(t) != nil && slices.ContainsFunc(inv.Structs, func(u types.Type) bool { return gotype.Origin(u) == gotype.Origin(t) }) {
			e.Relies.Add(inv.Key())
		}
	}
}

// relyOnContract adds the invariants that read what the signature or the contract of fn can get to.
func (p *Analysis) relyOnContract(e *Effects, fn *ssa.Function) {
	seen := map[types.Type]bool{}
	var visit func(t types.Type)
	visit = func(t types.Type) {
		if t = types.Unalias(t); seen[t] {
			return
		}
		seen[t] = true
		if p.relyOn(e, t); p.IsAware(t) {
			visit(gotype.Origin(t).Type().Underlying())
		}
		if set, ok := t.(*annot.Set); ok {
			visit(set.Elem)
		} else if p.IsEdgeInterface(t) {
			for _, node := range p.NodesOf(t) {
				p.relyOn(e, node)
			}
		}
		for _, part := range gotype.Parts(t) {
			visit(part)
		}
	}
	for _, v := range fn.Params {
		visit(v.Type())
	}
	visit(fn.Signature.Results())
	if c := p.ContractOf(fn); c != nil {
		source.EachExpr(c, func(e annot.Expr) {
			visit(e.Type())
			if call, ok := e.(*annot.Call); ok && call.Edges != nil {
				visit(call.Edges.Node)
			}
			if q, ok := e.(*annot.Quant); ok {
				for _, v := range q.Vars {
					visit(v.Type)
				}
			}
		})
	}
}

// IsEntry reports whether fn can be entered from code that is not checked.
func (p *Analysis) IsEntry(fn *ssa.Function) bool {
	if p.Of[fn] != nil && p.InTestFile(fn) {
		return false
	}
	obj, _ := fn.Object().(*types.Func)
	switch {
	case p.Escapes[fn] || fn == p.Init:
		return true
	case obj == nil:
		return false
	case obj.Signature().Recv() != nil:
		return obj.Exported() || p.InterfaceMethods[obj.Name()]
	}
	return obj.Exported() || obj.Name() == "init" || obj.Name() == "main" && p.Pkg.Name() == "main"
}

// KeepsInvariants reports whether the type invariants are assumed where fn is entered and proved where it returns.
func (p *Analysis) KeepsInvariants(fn *ssa.Function) bool {
	c := p.ContractOf(fn)
	if c != nil && (c.Helper || c.Footprint != nil) {
		return false
	}
	p.Mu.Lock()
	defer p.Mu.Unlock()
	return p.HasContract(fn) || p.IsEntry(fn) || p.Keepers[fn]
}

func (p *Analysis) MayBreakInvariants(fn *ssa.Function) bool {
	return slices.ContainsFunc(p.AllInvariants, func(inv *Invariant) bool { return inv.MayBreak(p.Of[fn]) })
}

func (p *Analysis) HasSteps(fn *ssa.Function) (has bool) {
	source.Instructions(fn, func(instr ssa.Instruction) {
		mk := p.MarkOf(instr)
		has = has || mk != nil && len(mk.Steps)+len(mk.Invariants) > 0
	})
	return has || slices.ContainsFunc(fn.AnonFuncs, func(inner *ssa.Function) bool { return !p.Escapes[inner] && p.HasSteps(inner) })
}

// Callees calls yield with each function of the package that fn evidently calls or defines.
func (p *Analysis) Callees(fn *ssa.Function, yield func(*ssa.Function)) {
	source.Instructions(fn, func(instr ssa.Instruction) {
		if call, ok := instr.(ssa.CallInstruction); ok && !call.Common().IsInvoke() {
			if callee := p.Callee(call.Common().Value); callee != nil && p.Of[p.Declared(callee)] != nil {
				yield(p.Declared(callee))
			}
		}
	})
	for _, literal := range fn.AnonFuncs {
		if !p.Escapes[literal] {
			yield(literal)
		}
	}
}

func (p *Analysis) CallsContracts(fn *ssa.Function) bool {
	found := p.HasContract(fn)
	p.Callees(fn, func(callee *ssa.Function) { found = found || p.HasContract(callee) })
	return found
}
