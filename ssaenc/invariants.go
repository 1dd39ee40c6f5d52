package ssaenc

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/annot"
	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
	"github.com/reachvet/reachvet/internal/verdict"
)

// An invariant is all the invariants of one type, with what they read.
type invariant struct {
	*annot.Struct
	// reads names what they read, and allocs what they quantify over.
	reads, allocs Keys
	// directly is the part of reads that a write to loose storage does not meet.
	directly Keys
	// holders names the places that could share the storage of an edge field that they read.
	holders Keys
	// structs are the struct types that they read, in terms of the type's own parameters.
	structs []types.Type
	globals bool
	err     error
}

// An invariantInstance is an invariant for some type arguments.
type invariantInstance struct {
	*invariant
	typ   *types.Named
	targs binding
}

func (inv *invariant) key() Key { return Key(objectName(inv.Name)) }

func (inv *invariant) own() invariantInstance {
	return invariantInstance{invariant: inv, typ: instance(named(inv.Name.Type()))}
}

// findReads lowers an invariant on its own, to see what it reads.
func (p *Package) findReads(inv *invariant) {
	own := inv.own()
	inv.structs = []types.Type{own.typ}
	l, err := p.attempt(&Target{}, 0, func(l *lowering) {
		for _, c := range inv.Invariants {
			l.invariantClaim(own, c, l.at.state)
		}
	})
	if inv.err = err; err != nil || inv.Invalid {
		inv.reads.add(Key("field "+erased(own.typ)+" ?"), variableKey(own.typ))
		inv.allocs.add(variableKey(own.typ))
		inv.directly = inv.reads
		return
	}
	inv.directly = l.readDirectly()
	for _, place := range l.places {
		inv.reads.add(place.keys...)
		inv.globals = inv.globals || place.root.kind == globalRoot
	}
	for _, s := range l.slots {
		if s.Storage != nil && !is[*types.Array](s.field.typ) {
			inv.holders.add(holderKey(s.field.typ))
		}
	}
	for _, r := range l.roots {
		if r.kind == objectRoot && l.isObject(r.typ) && (l.quantified[r.sort] || slices.ContainsFunc(l.slots, func(s *slot) bool { return s.field.root == r })) {
			inv.allocs.add(l.aliases(r.key(), r.typ)...)
		}
		if r.kind == objectRoot && len(r.places) > 0 && named(r.typ) != nil {
			inv.structs = append(inv.structs, r.typ)
		}
	}
}

// mayBreak reports whether code with these effects may break the invariant by what it does itself.
func (inv *invariant) mayBreak(e *Effects) bool {
	return e.has(bypassesTypes) || e.Writes.meet(inv.reads...) || e.Allocs.meet(inv.allocs...) || e.Writes.meet(inv.holders...) || e.Inits.meet(inv.holders...)
}

// relyOn adds the invariants that read the struct type t.
func (p *Package) relyOn(e *Effects, t types.Type) {
	for _, inv := range p.invariants {
		if origin(t) != nil && slices.ContainsFunc(inv.structs, func(u types.Type) bool { return origin(u) == origin(t) }) {
			e.Relies.add(inv.key())
		}
	}
}

// relyOnContract adds the invariants that read what the signature or the contract of fn can get to.
func (p *Package) relyOnContract(e *Effects, fn *ssa.Function) {
	seen := map[types.Type]bool{}
	var visit func(t types.Type)
	visit = func(t types.Type) {
		if t = types.Unalias(t); seen[t] {
			return
		}
		seen[t] = true
		if p.relyOn(e, t); p.isAware(t) {
			visit(origin(t).Type().Underlying())
		}
		if set, ok := t.(*annot.Set); ok {
			visit(set.Elem)
		} else if p.isEdgeInterface(t) {
			for _, node := range p.nodesOf(t) {
				p.relyOn(e, node)
			}
		}
		for _, part := range parts(t) {
			visit(part)
		}
	}
	for _, v := range fn.Params {
		visit(v.Type())
	}
	visit(fn.Signature.Results())
	if c := p.contractOf(fn); c != nil {
		eachExpr(c, func(e annot.Expr) {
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

// eachExpr calls visit for every expression in a contract, and for all their parts.
func eachExpr(c *annot.Func, visit func(annot.Expr)) {
	if c.Invalid {
		return
	}
	for _, let := range c.Lets {
		walkExpr(let.Value, visit)
	}
	for _, clause := range slices.Concat(c.Requires, c.Ensures, []*annot.Clause{c.Footprint}) {
		if clause != nil {
			walkExpr(clause.Expr, visit)
		}
	}
}

// instances returns the invariants that code with these effects relies on, for the type arguments
// with which the function uses their types.
func (l *lowering) instances(e *Effects) (list []invariantInstance) {
	for _, inv := range l.Package.invariants {
		if !e.Relies.meet(inv.key()) {
			continue
		}
		if inv.Invalid {
			refuse("the type %s, whose directives cannot be read here", inv.Name.Name())
		}
		if inv.err != nil {
			refuse("%v, in the invariant of %s", inv.err, inv.Name.Name())
		}
		own := inv.own()
		if own.typ.TypeArgs() == nil {
			list = append(list, own)
			continue
		}
		var found []invariantInstance
		for _, pattern := range inv.structs {
			for _, r := range l.known.roots {
				if r.kind != objectRoot || origin(r.typ) != origin(pattern) {
					continue
				}
				b := match(pattern, r.typ, binding{})
				covered := func(i invariantInstance) bool { return types.Identical(i.targs.apply(pattern), r.typ) }
				if types.Identical(b.apply(pattern), r.typ) && !slices.ContainsFunc(found, covered) {
					found = append(found, invariantInstance{inv, named(b.apply(own.typ)), b})
				}
			}
		}
		list = append(list, found...)
	}
	return list
}

// invariantClaim returns one clause of an invariant in a state.
func (l *lowering) invariantClaim(inv invariantInstance, c *annot.Clause, state *heap.State) *heap.Claim {
	s := l.newScope(inv.targs, nil, l.prog.Whole).in(state)
	usesSelf := false
	walkExpr(c.Expr, func(e annot.Expr) {
		b, ok := e.(*annot.Bound)
		usesSelf = usesSelf || ok && b.Var == inv.Self
	})
	if !usesSelf {
		return s.claim(c.Expr)
	}
	return s.claim(&annot.Quant{Source: annot.Source{Written: c.Expr.Text()}, Vars: []*annot.Var{inv.Self}, Domains: []annot.Expr{nil}, Body: c.Expr})
}

// invariantsHold says that the invariants hold at the present point.
func (l *lowering) invariantsHold(list []invariantInstance) term {
	all := logic.True
	for _, inv := range list {
		for _, c := range inv.Invariants {
			all = logic.And(all, l.invariantClaim(inv, c, l.at.state).Split())
		}
	}
	return all
}

func (l *lowering) assumeTypeInvariants(list []invariantInstance) {
	if l.at != nil {
		l.assume(l.invariantsHold(list))
	}
}

// checkTypeInvariants asks for a proof of the invariants. when is empty if the function is returning.
func (l *lowering) checkTypeInvariants(list []invariantInstance, when string) {
	for _, inv := range list {
		for _, c := range inv.Invariants {
			if l.at == nil {
				return
			}
			o := heap.Obligation{In: func(s *heap.State) *heap.Claim { return l.invariantClaim(inv, c, s) }}
			if o.Claim = o.In(l.at.state); when == "" {
				o.Exit = &verdict.ExitClause{Expr: c.Expr, Struct: inv.Struct, Instance: inv.typ}
			}
			l.oblige(token.NoPos, o, func(conjunct string) string {
				return "break the invariant " + conjunct + " of " + inv.Name.Name() + when
			})
		}
	}
}

// keepsInvariants reports whether the type invariants are assumed where fn is entered and proved where it returns.
func (p *Package) keepsInvariants(fn *ssa.Function) bool {
	c := p.contractOf(fn)
	if c != nil && (c.Helper || c.Footprint != nil) {
		return false
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.hasContract(fn) || p.isEntry(fn) || p.keepers[fn]
}

// isEntry reports whether fn can be entered from code that is not checked.
func (p *Package) isEntry(fn *ssa.Function) bool {
	if p.effects[fn] != nil && p.inTestFile(fn) {
		return false
	}
	obj, _ := fn.Object().(*types.Func)
	switch {
	case p.escapes[fn] || fn == p.init:
		return true
	case obj == nil:
		return false
	case obj.Signature().Recv() != nil:
		return obj.Exported() || p.dynamic[obj.Name()]
	}
	return obj.Exported() || obj.Name() == "init" || obj.Name() == "main" && p.pkg.Name() == "main"
}
