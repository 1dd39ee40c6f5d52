package ssaenc

import (
	"go/token"
	"go/types"
	"slices"

	"github.com/reachvet/reachvet/annot"
	"github.com/reachvet/reachvet/axioms"
	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
)

// A footprint is the nodes that one call may touch.
type footprint struct {
	// members is the set on entry; domain has the nodes that are allocated later too.
	members set
	domain  *heap.Domain
	fields  *fields
	class   annot.Class
	entry   *heap.State
	// reaches are the reach sets that members was made from.
	reaches []set
}

// enter binds the footprint and the lets of a contract in s, as part of the footprint that outer gives.
// It returns nil if the contract has no footprint.
func (s *scope) enter(c *annot.Func, outer func(*logic.Sort) *heap.Domain) (fp *footprint) {
	l := s.l
	if c.Footprint != nil {
		s.region, s.oldRegion = outer, outer
		fp = &footprint{fields: l.fieldsOf(c.FootprintEdges, s.targs), class: c.Class, entry: s.state}
		if fp.fields.hidden {
			refuse("a footprint on a graph whose edges pass through a second struct")
		}
		s.reaches = &fp.reaches
		fp.members, s.reaches = s.members(c.Footprint.Expr), nil
		fp.domain = l.prog.Restrict(outer(fp.fields.Sort), func(x term) term { return logic.Or(fp.members(x), fp.isNew(x)) }, s.state)
		if along := s.closedAlong(c.Footprint.Expr); along != nil && fp.domain.Parent == outer(along.Sort) {
			fp.domain.Close(s.state.Graph(&along.Fields, fp.domain.Parent))
		}
		s.region = func(sort *logic.Sort) *heap.Domain { return fp.region(l, sort) }
		s.oldRegion = s.region
	}
	for _, let := range c.Lets {
		s.bound[let.Var] = s.value(let.Value)
	}
	return fp
}

// closedAlong returns the fields along which e is a union of reach sets, or nil.
func (s *scope) closedAlong(e annot.Expr) *fields {
	switch e := e.(type) {
	case *annot.Binary:
		if f := s.closedAlong(e.X); e.Op == token.ADD && f == s.closedAlong(e.Y) {
			return f
		}
	case *annot.Call:
		if e.Func == annot.Reach {
			return s.l.fieldsOf(e.Edges, s.targs)
		}
	}
	return nil
}

func (fp *footprint) isNew(x term) term { return logic.Not(fp.entry.Alive(x)) }

// region returns the footprint's nodes of a sort: of any but its own, just the new ones.
func (fp *footprint) region(l *lowering, sort *logic.Sort) *heap.Domain {
	if sort == fp.domain.Sort {
		return fp.domain
	}
	return l.prog.Restrict(l.prog.Whole(sort), fp.isNew, fp.entry)
}

// region returns the target's footprint.
func (l *lowering) region(sort *logic.Sort) *heap.Domain {
	if l.footprint == nil {
		return l.prog.Whole(sort)
	}
	return l.footprint.region(l, sort)
}

// claim says that the footprint is of its class in s.
func (fp *footprint) claim(l *lowering, s *heap.State) *heap.Claim {
	g := l.graph(s, fp.fields, fp.domain)
	switch fp.class {
	case annot.DAG:
		return l.shapeClaim(annot.Acyclic, g, nil, "")
	case annot.ZOPG:
		return zopg(g)
	default:
		return heap.Plain(logic.True)
	}
}

func (fp *footprint) harm() string {
	if fp.class == annot.DAG {
		return "close a cycle in its dag footprint"
	}
	return "make a second path in its zopg footprint"
}

func (l *lowering) checkClass(pos token.Pos) {
	l.oblige(pos, heap.Obligation{Claim: l.footprint.claim(l, l.at.state)}, func(string) string { return l.footprint.harm() })
}

// isNodeRoot reports whether the places of r are fields of nodes.
func (m *memory) isNodeRoot(r *root) bool { return r != nil && r.kind == objectRoot && m.isNode(r.typ) }

// checkField checks an access to field i of the struct t that v points to.
func (l *lowering) checkField(v value, t types.Type, i int, how access) {
	if x, ok := v.(scalar); ok && l.isNode(l.canonical(t)) {
		l.checkNode(logic.True, x.term, l.pointee(t), under(t).(*types.Struct).Field(i).Name(), how)
	}
}

// checkAccess checks an access to the t at a heap address, where cond holds.
func (l *lowering) checkAccess(cond term, a address, t types.Type, how access) {
	if l.footprint == nil && !l.known.lends || how == addressing {
		return
	}
	switch {
	case a.root.kind == elementRoot && how == reading:
		l.checkStorageRead(a.args[0])
	case l.isNodeRoot(a.root) && len(a.path) > 0:
		l.checkNode(cond, a.args[0], a.root, under(a.root.typ).(*types.Struct).Field(a.path[0]).Name(), how)
	case l.isNodeRoot(a.root):
		l.checkNode(cond, a.args[0], a.root, "the fields", how)
	}
	if !is[*types.Struct](t) {
		return
	}
	l.leafPaths(a.root, a.path, func(path []int) {
		if inner := fieldType(a.root.typ, path); l.isInner(a.root, path) && l.matters(inner) {
			if is[*types.Array](inner) {
				refuse("a copy of an array of nodes in a function with a footprint")
			}
			x := l.objectAt(l.at.state, address{root: a.root, args: a.args, path: path})
			l.checkAccess(cond, l.asPointer(scalar{x}, inner)[0], inner, how)
		}
	})
}

// checkNode checks an access to a field of the node x, where cond holds.
func (l *lowering) checkNode(cond, x term, r *root, field string, how access) {
	if l.at == nil || !l.isNodeRoot(r) {
		return
	}
	l.checkNotLent(cond, x, field, how)
	if l.footprint == nil {
		return
	}
	inside := logic.NotNil(x)
	if how != addressing {
		inside = logic.And(inside, l.region(x.Sort).Contains(x))
	}
	verb := [...]string{addressing: "take the address of", reading: "read", writing: "write"}[how]
	claim := &heap.Claim{Term: logic.Implies(cond, inside), Operands: []heap.Operand{{Text: "the node", Leaves: []term{x}}}}
	muted := l.muted
	l.muted = 0 // a callee that was entered is still bound by the target's footprint
	l.check(claim, "%s %s of a node outside its footprint", verb, field)
	l.muted = muted
}

// checkStorageRead checks that an array or map that is read is not the edge storage of a node that may not be.
func (l *lowering) checkStorageRead(storage term) {
	if l.at == nil || l.footprint == nil && !l.known.lends || !storage.Closed() {
		return
	}
	l.eachSource(storage, func(t term, h holder, held bool) {
		switch {
		case held && h.node != nil:
			l.checkNode(logic.Eq(t, storage), h.node, h.place.root, h.place.cell.Name, reading)
		case !held && !l.isPrivate(t) && l.footprint != nil:
			for _, s := range l.storageSlots(storage.Sort) {
				l.check(never(s.field.root.sort, 1, "it is {0}."+s.Name, func(x []term) (term, *heap.Route) {
					return logic.And(l.holds(s, x[0], storage), logic.Not(l.region(x[0].Sort).Contains(x[0]))), nil
				}), "read the edges of a node outside its footprint")
			}
		}
	})
}

// lend checks that the footprint of a callee lies in the caller's, and is convex in it.
func (l *lowering) lend(fp *footprint, callee string, writesEdges bool) {
	sort := fp.domain.Sort
	outer := l.region(sort)
	if l.footprint != nil {
		// A reach set is the same within the caller's footprint as in the whole heap if it stays inside.
		for _, members := range append(slices.Clip(fp.reaches), fp.members) {
			claim := never(sort, 1, "{0} is in the footprint of "+callee+" but not in that of "+l.target.Name.Text, func(x []term) (term, *heap.Route) {
				return logic.And(members(x[0]), logic.Not(outer.Contains(x[0]))), nil
			})
			l.check(claim, "lend %s a node outside its own footprint", callee)
		}
	}
	l.checkNoneLent(fp.members, sort, callee)
	if fp.domain == outer || l.at == nil {
		return
	}
	if writesEdges {
		before, _ := l.at.state.Partition(l.at.state, fp.domain, &fp.fields.Fields, outer)
		l.checkConvex(fp, before, "call "+callee+" on a footprint that is not convex")
		return
	}
	claim := l.shapeClaim(annot.Convex, l.graph(l.at.state, fp.fields, outer), func(x ...term) term { return fp.members(x...) }, "the footprint of "+callee)
	l.oblige(token.NoPos, heap.Obligation{Claim: claim, Strategy: true}, func(string) string { return "call " + callee + " on a footprint that is not convex" })
}

func (l *lowering) checkConvex(fp *footprint, p axioms.Partition, harm string) {
	g := l.graph(l.at.state, fp.fields, l.region(fp.domain.Sort))
	claim := never(g.Sort, 3, "the path {route} leaves it and comes back", func(n []term) (term, *heap.Route) {
		return p.Reenters(n[0], n[1], n[2]), g.route(n...)
	})
	l.oblige(token.NoPos, heap.Obligation{Claim: claim, Strategy: true}, func(string) string { return harm })
}

// takeBack checks that the footprint of a callee that may have written edges is still convex, and
// that no two paths meet if the caller's is a 0-1-path graph.
func (l *lowering) takeBack(fp *footprint, callee string, own bool) {
	outer := l.region(fp.domain.Sort)
	if fp.domain == outer || l.at == nil {
		return
	}
	_, after := l.at.state.Partition(fp.entry, fp.domain, &fp.fields.Fields, outer)
	l.checkConvex(fp, after, "leave the footprint of "+callee+" no longer convex")
	if !own || l.footprint == nil || l.footprint.class != annot.ZOPG || l.footprint.fields != fp.fields || after.G.Next != nil {
		return
	}
	for _, claim := range meetingClaims(l.graph(l.at.state, fp.fields, outer), after.Meetings()) {
		l.check(claim, "%s, by the call of %s", l.footprint.harm(), callee)
	}
}
