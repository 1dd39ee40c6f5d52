package boundary

import (
	"go/token"
	"go/types"
	"slices"

	"github.com/reachvet/reachvet/annot"
	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
	"github.com/reachvet/reachvet/internal/verdict"
	"github.com/reachvet/reachvet/ssaenc/internal/effects"
	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
	"github.com/reachvet/reachvet/ssaenc/internal/memory"
	"github.com/reachvet/reachvet/ssaenc/internal/source"
)

// An InvariantInstance is an invariant for some type arguments.
type InvariantInstance struct {
	*effects.Invariant
	Typ   *types.Named
	Targs gotype.Binding
}

func OwnInstance(inv *effects.Invariant) InvariantInstance {
	return InvariantInstance{Invariant: inv, Typ: gotype.Instance(gotype.Named(inv.Name.Type()))}
}

// Instances returns the invariants that code with these effects relies on, for the type arguments
// with which the function uses their types.
func (l *Monitor) Instances(e *effects.Effects) (list []InvariantInstance) {
	for _, inv := range l.Analysis.AllInvariants {
		if !e.Relies.Meet(inv.Key()) {
			continue
		}
		if inv.Invalid {
			source.Refuse("the type %s, whose directives cannot be read here", inv.Name.Name())
		}
		if inv.Err != nil {
			source.Refuse("%v, in the invariant of %s", inv.Err, inv.Name.Name())
		}
		own := OwnInstance(inv)
		if own.Typ.TypeArgs() == nil {
			list = append(list, own)
			continue
		}
		var found []InvariantInstance
		for _, pattern := range inv.Structs {
			for _, r := range l.Known.Roots {
				if r.Kind != memory.ObjectRoot || gotype.Origin(r.Typ) != gotype.Origin(pattern) {
					continue
				}
				b := gotype.Match(pattern, r.Typ, gotype.Binding{})
				covered := func(i InvariantInstance) bool { return types.Identical(i.Targs.Apply(pattern), r.Typ) }
				if types.Identical(b.Apply(pattern), r.Typ) && !slices.ContainsFunc(found, covered) {
					found = append(found, InvariantInstance{inv, gotype.Named(b.Apply(own.Typ)), b})
				}
			}
		}
		list = append(list, found...)
	}
	return list
}

// InvariantClaim returns one clause of an invariant in a state.
func (l *Monitor) InvariantClaim(inv InvariantInstance, c *annot.Clause, state *heap.State) *heap.Claim {
	s := l.NewScope(inv.Targs, nil, l.Prog.Whole).In(state)
	usesSelf := false
	source.WalkExpr(c.Expr, func(e annot.Expr) {
		b, ok := e.(*annot.Bound)
		usesSelf = usesSelf || ok && b.Var == inv.Self
	})
	if !usesSelf {
		return s.Claim(c.Expr)
	}
	return s.Claim(&annot.Quant{Source: annot.Source{Written: c.Expr.Text()}, Vars: []*annot.Var{inv.Self}, Domains: []annot.Expr{nil}, Body: c.Expr})
}

// InvariantsHold says that the invariants hold at the present point.
func (l *Monitor) InvariantsHold(list []InvariantInstance) term {
	all := logic.True
	for _, inv := range list {
		for _, c := range inv.Invariants {
			all = logic.And(all, l.InvariantClaim(inv, c, l.At.State).Split())
		}
	}
	return all
}

func (l *Monitor) AssumeTypeInvariants(list []InvariantInstance) {
	if l.At != nil {
		l.Assume(l.InvariantsHold(list))
	}
}

// CheckTypeInvariants asks for a proof of the invariants. when is empty if the function is returning.
func (l *Monitor) CheckTypeInvariants(list []InvariantInstance, when string) {
	for _, inv := range list {
		for _, c := range inv.Invariants {
			if l.At == nil {
				return
			}
			o := heap.Obligation{In: func(s *heap.State) *heap.Claim { return l.InvariantClaim(inv, c, s) }}
			if o.Claim = o.In(l.At.State); when == "" {
				o.Exit = &verdict.ExitClause{Expr: c.Expr, Struct: inv.Struct, Instance: inv.Typ}
			}
			l.Oblige(token.NoPos, o, func(conjunct string) string {
				return "break the invariant " + conjunct + " of " + inv.Name.Name() + when
			})
		}
	}
}

// ReadDirectly returns the keys of an invariant's places, but for those that a write to loose storage has too.
func (l *Monitor) ReadDirectly() (keys effects.Keys) {
	var loose effects.Keys
	for _, s := range l.Slots {
		others := slices.ContainsFunc(l.Places, func(p *memory.Place) bool {
			return !l.IsEdgeField(p) && slices.ContainsFunc(p.Cell.Leaves, func(leaf heap.Leaf) bool { return s.Storage != nil && leaf.Sort == s.Storage.Args[0] })
		})
		if s.Storage != nil && !others {
			loose.Add(effects.ContainerKey(s.Place.Typ), effects.VariableKey(s.Place.Typ))
		}
	}
	for _, p := range l.Places {
		keys.Add(slices.DeleteFunc(slices.Clone(p.Keys), func(k effects.Key) bool { return slices.Contains(loose, k) })...)
	}
	return keys
}
