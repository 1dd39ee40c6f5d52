package ssaenc

import (
	"go/ast"
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/annot"
	"github.com/reachvet/reachvet/internal/verdict"
	"github.com/reachvet/reachvet/ssaenc/internal/effects"
	"github.com/reachvet/reachvet/ssaenc/internal/source"
)

// A Kind says what there is to do about a function.
type Kind int

// The kinds of Target.
const (
	// Checked functions are proved against their contracts and the type invariants.
	Checked Kind = iota
	// Free ones cannot write what an invariant reads, and so keep it without a proof.
	Free
	// Trusted ones have a contract that is assumed.
	Trusted
	// Invalid ones have, or rest on, a directive with an error.
	Invalid
	// A Caller has no contract, and is asked only not to break a precondition for certain.
	Caller
	// A Keeper is recursive and has no contract. If it is proved to keep the type invariants, its callers can use that.
	Keeper
	// ContractOnly is the duty of a function with a footprint to keep the type invariants by its contract alone.
	ContractOnly
	// Satisfiable is the duty of a type's invariants to allow some value of the type.
	Satisfiable
)

// A Target is something to lower: a function, or the invariants of a type.
type Target struct {
	Kind Kind
	// Name is the name that messages use, where it is declared.
	Name verdict.Place
	// Pos and End enclose it, with its directives.
	Pos, End token.Pos
	Contract *annot.Func // nil if it has no directive
	// Lines is its contract and the type invariants that it keeps, as text.
	Lines []string
	// Error, if not empty, is why an Invalid target is so, where no directive has said it.
	Error string

	fn        *ssa.Function
	invariant *effects.Invariant
	// keeps reports that it assumes and proves the type invariants.
	keeps bool
}

// Targets returns what there is to check, in the order of the source, and the functions that write
// edges and that no check covers. With strictCallers, a caller must prove what it needs like any other.
func (p *Package) Targets(strictCallers bool) (targets []*Target, unchecked []verdict.Place) {
	for _, inv := range p.analysis.AllInvariants {
		if inv.Name.Pkg() == p.analysis.Pkg && !inv.Invalid {
			pos := inv.Invariants[0].Pos
			targets = append(targets, &Target{Kind: Satisfiable, Name: verdict.Place{Pos: pos, Text: inv.Name.Name()}, invariant: inv})
		}
	}
	var others []*Target
	covered := map[*ssa.Function]bool{}
	for _, fn := range p.analysis.Funcs {
		if t := p.newTarget(fn); !p.classify(t) {
			others = append(others, t)
		} else if targets = append(targets, t); t.Kind == Checked {
			p.cover(fn, covered)
		}
	}
	for _, t := range others {
		wanted := p.classifyOther(t, covered[t.fn], strictCallers)
		if wanted {
			targets = append(targets, t)
		}
		if (!wanted || t.Kind == Caller) && !covered[t.fn] && t.fn.Parent() == nil && t.fn != p.analysis.Init && p.writesEdges(t.fn) {
			unchecked = append(unchecked, t.Name)
		}
	}
	for _, t := range slices.Clone(targets) {
		if c := t.Contract; c != nil && c.Footprint != nil && !c.Helper && t.Kind != Invalid && p.analysis.IsEntry(t.fn) && p.analysis.MayBreakInvariants(t.fn) {
			duty := *t
			duty.Kind, duty.keeps = ContractOnly, true
			targets = append(targets, &duty)
		}
		if t.Kind == Free && p.analysis.Of[t.fn].Has(effects.Obliges) {
			if t.Kind = Caller; strictCallers {
				t.Kind = Checked
			}
		}
	}
	slices.SortStableFunc(targets, func(a, b *Target) int { return int(a.Pos - b.Pos) })
	return targets, unchecked
}

func (p *Package) newTarget(fn *ssa.Function) *Target {
	t := &Target{fn: fn, Name: verdict.Place{Pos: fn.Pos(), Text: source.DisplayName(fn)}, Contract: p.analysis.ContractOf(fn), keeps: p.analysis.KeepsInvariants(fn)}
	if syntax := fn.Syntax(); syntax != nil {
		t.Pos, t.End = syntax.Pos(), syntax.End()
		if decl, ok := syntax.(*ast.FuncDecl); ok && decl.Doc != nil {
			t.Pos = decl.Doc.Pos()
		}
	}
	if t.Contract != nil {
		t.Lines = slices.Clone(t.Contract.Lines)
	}
	for _, inv := range p.analysis.AllInvariants {
		if fn == p.analysis.Init && !t.Name.Pos.IsValid() && inv.Name.Pkg() == p.analysis.Pkg {
			t.Name.Pos = inv.Name.Pos()
		}
		for _, c := range inv.Invariants {
			if t.keeps && p.analysis.Of[fn].Relies.Meet(inv.Key()) {
				t.Lines = append(t.Lines, "invariant "+c.Expr.Text())
			}
		}
	}
	return t
}

// classify gives a kind to a function that has a contract or must keep the type invariants, and reports whether it is one.
func (p *Package) classify(t *Target) bool {
	c, e := t.Contract, p.analysis.Of[t.fn]
	restsOnInvalid := slices.ContainsFunc(p.analysis.AllInvariants, func(inv *effects.Invariant) bool {
		return inv.Invalid && inv.Name.Pkg() == p.analysis.Pkg && e.Relies.Meet(inv.Key())
	})
	own := p.analysis.ContractOf(source.Outermost(t.fn))
	switch {
	case c != nil && c.Invalid, t.keeps && (restsOnInvalid || own != nil && own.Invalid):
		t.Kind = Invalid
	case c != nil && c.Helper && p.analysis.IsEntry(t.fn):
		t.Kind, t.Error = Invalid, t.Name.Text+" is a helper, but can be called as a value or through an interface, where type invariants must hold"
	case c != nil && c.Trusted != "":
		t.Kind = Trusted
	case p.analysis.HasContract(t.fn), t.keeps && (p.analysis.MayBreakInvariants(t.fn) && !p.evidentlyKeeps(t.fn) || c != nil && !c.Helper):
		t.Kind = Checked
	case t.fn == p.analysis.Init:
		return p.initMatters()
	case t.keeps && t.fn.Parent() == nil && slices.ContainsFunc(p.analysis.AllInvariants, func(inv *effects.Invariant) bool { return inv.Name.Pkg() == p.analysis.Pkg && e.Relies.Meet(inv.Key()) }):
		t.Kind = Free
	default:
		return false
	}
	return true
}

func (p *Package) classifyOther(t *Target, covered, strictCallers bool) bool {
	fn, c, e := t.fn, t.Contract, p.analysis.Of[t.fn]
	hasSteps := c != nil && len(c.Body.Before)+len(c.Body.AtEnd)+len(c.Body.Invariants) > 0
	switch {
	case fn.Blocks == nil:
		return false
	case hasSteps && (!covered || p.isRecursive(fn)), p.analysis.Escapes[fn] && fn.Parent() != nil && p.analysis.HasSteps(fn):
		t.Kind = Checked
	case fn.Parent() != nil && !p.analysis.Escapes[fn]:
		return false
	case covered && p.isRecursive(fn) && p.analysis.MayBreakInvariants(fn) && !p.evidentlyKeeps(fn) && (c == nil || !c.Helper):
		t.Kind, t.keeps = Keeper, true
	case e.Has(effects.Obliges) && !covered && strictCallers && !p.isCalled(fn):
		t.Kind, t.keeps = Checked, true
	case e.Has(effects.Obliges) && !covered:
		t.Kind = Caller
	default:
		return false
	}
	return true
}

// evidentlyKeeps reports whether fn, which is not the initializer, needs no proof to keep the type invariants.
func (p *Package) evidentlyKeeps(fn *ssa.Function) bool {
	return fn != p.analysis.Init && p.analysis.SparesInvariants(fn) && !p.analysis.Of[fn].Has(effects.Obliges)
}

// findEvidentKeepers finds the recursive functions that need no proof to be keepers.
func (p *Package) findEvidentKeepers() {
	for _, fn := range p.analysis.Funcs {
		p.analysis.Keepers[fn] = p.analysis.ContractOf(fn) == nil && p.analysis.MayBreakInvariants(fn) && p.evidentlyKeeps(fn) && p.isRecursive(fn)
	}
}

// initMatters reports whether package variables may break a type invariant before any code has run.
func (p *Package) initMatters() bool {
	var e effects.Effects
	for _, v := range p.analysis.PackageVariables() {
		p.analysis.AllocEffects(&e, effects.GlobalKey(v), v.Type())
	}
	return slices.ContainsFunc(p.analysis.AllInvariants, func(inv *effects.Invariant) bool {
		return inv.Globals && inv.Name.Pkg() == p.analysis.Pkg || inv.MayBreak(&e)
	})
}

// cover adds the functions that lowering follows from fn.
func (p *Package) cover(fn *ssa.Function, covered map[*ssa.Function]bool) {
	p.analysis.Callees(fn, func(callee *ssa.Function) {
		if !covered[callee] && !p.analysis.HasContract(callee) {
			covered[callee] = true
			p.cover(callee, covered)
		}
	})
}

func (p *Package) isRecursive(fn *ssa.Function) bool {
	reached := map[*ssa.Function]bool{}
	p.cover(fn, reached)
	return reached[fn]
}

func (p *Package) isCalled(fn *ssa.Function) (called bool) {
	for _, caller := range p.analysis.Funcs {
		p.analysis.Callees(caller, func(callee *ssa.Function) { called = called || callee == fn && source.Outermost(caller) != fn })
	}
	return called && !p.analysis.IsEntry(fn)
}

func (p *Package) writesEdges(fn *ssa.Function) bool {
	e := p.analysis.Of[fn]
	return slices.ContainsFunc(p.analysis.EdgeSlots, func(s annot.Slot) bool {
		return e.Writes.Meet(effects.SlotKey(s), effects.VariableKey(s.Owner)) || effects.StorageOfSlot(s) != "" && e.Writes.Meet(effects.StorageOfSlot(s))
	})
}

// Keep records that a Keeper was proved.
func (p *Package) Keep(t *Target) {
	p.analysis.Mu.Lock()
	defer p.analysis.Mu.Unlock()
	p.analysis.Keepers[t.fn] = true
}

// Is reports whether t and u are about one function.
func (t *Target) Is(u *Target) bool { return t.fn != nil && t.fn == u.fn }
