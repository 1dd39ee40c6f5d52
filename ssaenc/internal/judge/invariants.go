package judge

import (
	"go/types"
	"iter"
	"slices"

	"github.com/reachvet/reachvet/annot"
	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
	"github.com/reachvet/reachvet/ssaenc/internal/interp"
	"github.com/reachvet/reachvet/ssaenc/internal/source"
)

// An Invariant is one clause of a type's invariants, for some type arguments.
type Invariant struct {
	Of    *annot.Struct
	Expr  annot.Expr
	targs gotype.Binding
}

// Invariants yields the type invariants. A generic one comes once for each list of type arguments that a struct of its package has on the heap.
func Invariants(m *interp.Machine) iter.Seq[Invariant] {
	return func(yield func(Invariant) bool) {
		for _, s := range m.Code.StructList {
			if s.Invalid || len(s.Invariants) == 0 {
				continue
			}
			for _, targs := range instances(m, gotype.Named(s.Name.Type())) {
				for _, c := range s.Invariants {
					if !yield(Invariant{s, c.Expr, targs}) {
						return
					}
				}
			}
		}
	}
}

func instances(m *interp.Machine, t *types.Named) (bindings []gotype.Binding) {
	lists := [][]types.Type{gotype.Parts(t)}
	for _, c := range m.Structs {
		if name := gotype.Origin(c.Type); t.TypeParams() != nil && name != nil && name.Pkg() == t.Obj().Pkg() {
			args := gotype.Parts(c.Type)
			if len(args) == t.TypeParams().Len() && !slices.ContainsFunc(lists, func(list []types.Type) bool { return slices.EqualFunc(list, args, types.Identical) }) {
				lists = append(lists, args)
			}
		}
	}
	for _, args := range lists {
		bindings = append(bindings, gotype.Bind(t.TypeParams(), args))
	}
	return bindings
}

// Truth evaluates the invariant on the whole heap as it is now.
func (inv Invariant) Truth(m *interp.Machine) Truth {
	e := inv.Expr
	source.WalkExpr(inv.Expr, func(part annot.Expr) {
		if isUse(part, inv.Of.Self) {
			e = &annot.Quant{Vars: []*annot.Var{inv.Of.Self}, Domains: []annot.Expr{nil}, Body: inv.Expr}
		}
	})
	return (&Scope{Machine: m, Targs: inv.targs, State: interp.Now, Old: interp.Now}).Truth(e)
}
