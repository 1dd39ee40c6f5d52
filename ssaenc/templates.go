package ssaenc

import (
	"go/types"
	"slices"

	"github.com/reachvet/reachvet/annot"
	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
)

// This file has the guesses about nodes: where a cursor can be, what a search has ruled out, and
// what a loop that writes edges keeps.

// A nodeName is a name for a node.
type nodeName struct {
	text string
	get  func() term
}

// nodes returns the names that are of nodes of a sort. A pointer to a field stands for the node that has it.
func (g *guesser) nodes(names []name, sort *logic.Sort) (nodes []nodeName) {
	for _, n := range names {
		if node, ok := g.node(n, sort); ok {
			nodes = append(nodes, node)
		}
	}
	return nodes
}

func (g *guesser) node(n name, sort *logic.Sort) (nodeName, bool) {
	if g.isNodeType(n.typ) && g.familyNamed(n.typ).sort == sort {
		return nodeName{n.text, func() term { return g.nodeOf(n.get(), n.typ) }}, !g.nodeOf(n.get(), n.typ).IsNil() || n.text != ""
	}
	inNode := func(a address) bool { return g.isNodeRoot(a.root) && a.root.sort == sort }
	if p, ok := n.get().(pointer); !ok || !slices.ContainsFunc(p, inNode) {
		return nodeName{}, false
	}
	return nodeName{"", func() term {
		owner := logic.Zero(sort)
		for _, a := range n.get().(pointer) {
			if inNode(a) {
				owner = logic.Ite(a.cond, a.args[0], owner)
			}
		}
		return owner
	}}, true
}

// anchors returns the fixed nodes, with those that fixed containers hold or have inside.
func (g *guesser) anchors(sort *logic.Sort) []nodeName {
	anchors, state := g.nodes(g.fixed, sort), g.round.entry.state
	for _, n := range g.fixed {
		x, ok := n.get().(scalar)
		if p, isPointer := n.get().(pointer); isPointer && len(p) == 1 && p[0].local == nil && p[0].isWhole() {
			x, ok = scalar{p[0].args[0]}, true
		}
		for _, p := range g.places {
			if !ok || p.root.kind != objectRoot || p.root.sort != x.Sort || x.Sort == sort || len(p.cell.Leaves) != 1 || p.cell.Leaves[0].Sort != sort {
				continue
			}
			held, text := state.Read(p.cell, x.term)[0], n.text+"."+p.cell.Name
			if p.inner {
				text = "&" + text
			}
			if n.text == "" || g.changes.writes(p.cell) {
				text = ""
			}
			if i := slices.IndexFunc(anchors, func(a nodeName) bool { return a.get().Is(held) }); i < 0 {
				anchors = append(anchors, nodeName{text, func() term { return held }})
			} else if anchors[i].text == "" {
				anchors[i].text = text
			}
		}
	}
	return anchors
}

// suffix returns the field list that the user writes for f.
func (g *guesser) suffix(f *fields) string {
	if t := f.family.members[0]; g.isNode(t) && g.defaultFields(t) == f {
		return ""
	}
	return "[" + f.String() + "]"
}

func (g *guesser) now(f *fields) graph { return g.graph(g.at.state, f, g.region(f.Sort)) }

// earlier returns the graph before the loop, and "old" if that is the one on entry.
func (g *guesser) earlier(f *fields) (graph, string) {
	state, d := g.round.entry.state, g.region(f.Sort)
	if state.Graph(&f.Fields, d) == g.lowering.entry.old.Graph(&f.Fields, d) {
		return g.graph(state, f, d), "old"
	}
	return g.graph(state, f, d), ""
}

func (g *guesser) changesEdges(f *fields) bool {
	return slices.ContainsFunc(f.slots, func(s *slot) bool {
		return g.changes.writes(s.Field) || g.changes.loss.Cells[s.Storage] == heap.Lost ||
			slices.ContainsFunc(g.changes.points[s.Storage], func(at term) bool { return !g.isPrivate(at) })
	})
}

// aboutGraph guesses that a loop that writes edges only removes paths, or only adds them.
func (g *guesser) aboutGraph(f *fields) {
	if !g.changesEdges(f) {
		return
	}
	before, old := g.earlier(f)
	path, node := "path"+g.suffix(f), "*"+short(f.family.members[0])
	g.add(walking, func() term { return g.shapeClaim(annot.Acyclic, g.now(f), nil, "").Term }, "%s()", "acyclic"+g.suffix(f))
	g.add(walking, func() term {
		return logic.ForAll2(f.Sort, func(x, y term) term { return logic.Implies(g.now(f).Path(x, y), before.Path(x, y)) })
	}, "forall x, y %[1]s :: %[2]s(x, y) ==> %[3]s(%[2]s(x, y))", node, path, old)
	g.add(walking, func() term {
		return logic.ForAll2(f.Sort, func(x, y term) term { return logic.Implies(before.Path(x, y), g.now(f).Path(x, y)) })
	}, "forall x, y %[1]s :: %[3]s(%[2]s(x, y)) ==> %[2]s(x, y)", node, path, old)
	g.add(farFetched, func() term {
		return logic.ForAll2(f.Sort, func(x, y term) term { return logic.Implies(g.now(f).Edge(x, y), before.Edge(x, y)) })
	}, "forall x, y %[1]s :: %[2]s(x, y) ==> %[3]s(%[2]s(x, y))", node, "edge"+g.suffix(f), old)
	for _, a := range g.anchors(f.Sort) {
		g.add(farFetched, func() term {
			return logic.ForAll(f.Sort, func(x term) term { return logic.Implies(g.now(f).Path(x, a.get()), before.Path(x, a.get())) })
		}, "forall x %[1]s :: %[2]s(x, %[4]s) ==> %[3]s(%[2]s(x, %[4]s))", node, path, old, a.text)
		g.add(farFetched, func() term {
			return logic.ForAll(f.Sort, func(x term) term { return logic.Implies(g.now(f).Path(a.get(), x), before.Path(a.get(), x)) })
		}, "forall x %[1]s :: %[2]s(%[4]s, x) ==> %[3]s(%[2]s(%[4]s, x))", node, path, old, a.text)
	}
}

// aboutCursors guesses how each moving node lies to the fixed ones and to the other moving ones.
func (g *guesser) aboutCursors(f *fields) {
	path, reach, rewires := "path"+g.suffix(f), "reach"+g.suffix(f), g.changesEdges(f)
	P := func(x, y nodeName) term { return g.now(f).Path(x.get(), y.get()) }
	isNil := func(x nodeName) term { return logic.IsZero(x.get()) }
	before, old := g.earlier(f)
	for i, moving := range g.moving {
		x, ok := g.node(moving, f.Sort)
		if !ok {
			continue
		}
		g.add(walking, func() term { return logic.Not(isNil(x)) }, "%s != nil", x.text)
		if g.footprint != nil {
			g.add(walking, func() term { return logic.Or(isNil(x), g.region(f.Sort).Contains(x.get())) }, "%[1]s == nil || %[1]s in footprint", x.text)
		}
		if g.changes.loss.Grown[f.Sort] != 0 {
			g.add(walking, func() term { return logic.Not(g.lowering.entry.old.Alive(x.get())) }, "%[1]s == nil || fresh(%[1]s)", x.text)
		}
		start, hasStart := g.node(g.starts[i], f.Sort)
		for _, a := range g.anchors(f.Sort) {
			g.add(walking, func() term { return logic.Or(isNil(x), P(a, x)) }, "%[2]s == nil || %[1]s(%[3]s, %[2]s)", path, x.text, a.text)
			g.add(walking, func() term { return logic.Or(isNil(a), P(x, a)) }, "%[3]s == nil || %[1]s(%[2]s, %[3]s)", path, x.text, a.text)
			g.add(farFetched, func() term { return logic.Not(P(x, a)) }, "!%s(%s, %s)", path, x.text, a.text)
			g.add(farFetched, func() term { return logic.Or(isNil(x), logic.Ne(x.get(), a.get())) }, "%[1]s == nil || %[1]s != %[2]s", x.text, a.text)
			if hasStart && !start.get().Is(a.get()) {
				g.add(walking, func() term { return logic.Implies(P(start, a), P(x, a)) }, "%[1]s(%[2]s, %[3]s) ==> %[1]s(%[4]s, %[3]s)", path, start.text, a.text, x.text)
			}
			if rewires {
				g.add(walking, func() term { return logic.Or(isNil(x), before.Path(a.get(), x.get())) }, "%[2]s == nil || %[4]s(%[1]s(%[3]s, %[2]s))", path, x.text, a.text, old)
				g.add(farFetched, func() term { return logic.Not(P(a, x)) }, "!%s(%s, %s)", path, a.text, x.text)
			}
		}
		if hasStart && f.slots[0].Target != nil && len(f.slots) == 1 {
			g.aboutPassed(start, x, f)
		}
		for j, other := range g.moving {
			y, ok := g.node(other, f.Sort)
			if !ok || i == j {
				continue
			}
			g.add(walking, func() term { return logic.Or(isNil(x), isNil(y), P(x, y)) }, "%[2]s == nil || %[3]s == nil || %[1]s(%[2]s, %[3]s)", path, x.text, y.text)
			for _, s := range f.slots {
				if s.Target != nil {
					g.add(walking, func() term { return logic.Or(isNil(x), logic.Eq(s.Target(g.at.state, x.get()), y.get())) }, "%[1]s == nil || %[1]s.%[2]s == %[3]s", x.text, s.Name, y.text)
				}
			}
			if first, ok := g.node(g.starts[j], f.Sort); ok {
				g.add(walking, func() term { return logic.Implies(isNil(x), logic.Eq(y.get(), first.get())) }, "%s == nil ==> %s == %s", x.text, y.text, first.text)
			}
			if rewires && i < j {
				g.add(walking, func() term {
					return logic.ForAll(f.Sort, func(z term) term { return logic.Not(logic.And(g.now(f).Path(x.get(), z), g.now(f).Path(y.get(), z))) })
				}, "disjoint(%[1]s(%[2]s), %[1]s(%[3]s))", reach, x.text, y.text)
			}
		}
	}
}

// aboutPassed guesses what holds of the nodes that a walk from start has left behind on its way to x.
func (g *guesser) aboutPassed(start, x nodeName, f *fields) {
	text := ""
	if start.text != "" && x.text != "" {
		text = "reach" + g.suffix(f) + "(" + start.text + ") - reach" + g.suffix(f) + "(" + x.text + ")"
	}
	g.aboutEach(text, f, farFetched, func() set {
		now := g.now(f)
		return func(y ...term) term {
			return logic.And(now.Path(start.get(), y[0]), logic.Not(now.Path(x.get(), y[0])))
		}
	})
}

// aboutContainers guesses what holds of the nodes that the loop has fetched, and of those in its containers.
func (g *guesser) aboutContainers(f *fields) {
	holds := func(t types.Type) bool {
		return g.nodeElements(t) != nil && g.familyNamed(g.nodeElements(t)).sort == f.Sort
	}
	if v, t := g.container(); v != nil && holds(t) {
		g.aboutEach("visited()", f, walking, g.visitedSet)
		for _, m := range g.marked {
			if m.sort == f.Sort {
				g.add(walking, func() term {
					return logic.ForAll(f.Sort, func(x term) term { return logic.Implies(g.visitedSet()(x), m.members()(x)) })
				}, "%s", "")
			}
		}
		if g.visited != nil {
			g.aboutEach("", f, walking, func() set { return g.fetched(g.at.state) })
			g.aboutEach("", f, farFetched, func() set { return g.members(g.at.state, v, t, nil) })
		}
	}
	if g.over != nil && is[*types.Slice](g.typeOf(g.over)) {
		g.aboutTargets(g.get(g.over), g.typeOf(g.over), f)
	}
	for _, v := range g.moving {
		for _, s := range g.indexed(v) {
			if holds(s.typ) {
				g.aboutEach("", f, walking, func() set {
					i := termOf(v.get())
					return g.members(g.at.state, s.get(), s.typ, func(k ...term) term { return logic.Lt(k[0], i) })
				})
			}
		}
	}
	for i, c := range slices.Concat(g.moving, g.fixed) {
		if !holds(c.typ) || is[*types.Array](c.typ) {
			continue
		}
		text := ""
		if c.text != "" {
			text = "elems(" + c.text + ")"
		}
		if cell, _ := g.storageOf(c.get(), c.typ); i < len(g.moving) || g.changes.writes(cell) {
			g.aboutEach(text, f, walking, func() set { return g.members(g.at.state, c.get(), c.typ, nil) })
			g.aboutCollected(text, c, f)
		} else {
			g.aboutSearch(text, c, f) // an inner loop may only fill the work list
		}
	}
}

// aboutTargets guesses what holds of the nodes that the structs point to which the loop has fetched from a slice.
func (g *guesser) aboutTargets(v value, t types.Type, f *fields) {
	holder, indirect := elem(t), is[*types.Pointer](elem(t))
	if indirect {
		holder = elem(holder)
	}
	fields, ok := under(holder).(*types.Struct)
	for i := 0; ok && !g.isNode(holder) && i < fields.NumFields(); i++ {
		target := fields.Field(i).Type()
		if !g.isNodeType(target) || g.familyNamed(target).sort != f.Sort {
			continue
		}
		g.aboutEach("", f, walking, func() set {
			s, end := g.scope.in(g.at.state), g.index()
			return func(x ...term) term {
				return logic.Exists(logic.Int, func(k term) term {
					element, present := s.element(v, t, k), logic.Within(logic.N(0), k, end)
					if indirect {
						present = logic.And(present, logic.Not(isNil(element)))
						element = record{s.deref(g.fieldOf(s.state, s.somewhere(element, holder), holder, i), target)}
					} else {
						element = element.(record)[i : i+1]
					}
					return logic.And(present, logic.NotNil(x[0]), logic.Eq(g.nodeOf(element.(record)[0], target), x[0]))
				})
			}
		})
	}
}

// aboutCollected guesses that a container is filled from the one that the loop ranges over.
func (g *guesser) aboutCollected(text string, c name, f *fields) {
	if v, t := g.container(); v != nil && g.familyNamed(g.nodeElements(t)).sort == f.Sort {
		g.add(walking, func() term {
			return logic.ForAll(f.Sort, func(x term) term {
				return logic.Implies(g.members(g.at.state, c.get(), c.typ, nil)(x), g.visitedSet()(x))
			})
		}, "subset(%s, visited())", text)
		for _, a := range g.anchors(f.Sort) {
			g.add(farFetched, func() term {
				return logic.ForAll(f.Sort, func(x term) term {
					return logic.Implies(logic.And(g.visitedSet()(x), logic.Ne(x, a.get())), g.members(g.at.state, c.get(), c.typ, nil)(x))
				})
			}, "subset(visited() - {%s}, %s)", a.text, text)
		}
	}
	g.aboutSearch(text, c, f)
	if !is[*types.Slice](c.typ) || g.changesEdges(f) {
		return
	}
	// A work list still leads to what is sought.
	for _, from := range g.anchors(f.Sort) {
		for _, to := range g.anchors(f.Sort) {
			g.add(farFetched, func() term {
				waiting, now := g.members(g.at.state, c.get(), c.typ, nil), g.now(f)
				return logic.Implies(now.Path(from.get(), to.get()), logic.Exists(f.Sort, func(x term) term { return logic.And(waiting(x), now.Path(x, to.get())) }))
			}, "%[1]s(%[2]s, %[3]s) ==> exists x in %[4]s :: %[1]s(x, %[3]s)", "path"+g.suffix(f), from.text, to.text, text)
		}
	}
}

// aboutSearch guesses that seen is the set of nodes that a search has marked, and some other container its work list.
func (g *guesser) aboutSearch(text string, seen name, f *fields) {
	t, ok := under(seen.typ).(*types.Map)
	if !ok || !g.isNodeType(t.Key()) {
		return
	}
	marked := func() set { return g.nameMarks(g.members(g.at.state, seen.get(), seen.typ, nil), f.Sort) }
	if basicInfo(t.Elem()) == types.IsBoolean {
		g.add(walking, func() term {
			return logic.ForAll(f.Sort, func(x term) term {
				has, v := g.entryAt(g.at.state, t, termOf(seen.get()), g.flatten(g.asValue(x, t.Key()), t.Key()))
				return logic.Implies(has, termOf(v))
			})
		}, "forall x in %s :: %s[x]", text, seen.text)
	}
	for _, work := range g.moving {
		if !is[*types.Slice](work.typ) || g.nodeElements(work.typ) == nil || g.familyNamed(elem(work.typ)).sort != f.Sort {
			continue
		}
		waiting := func() set { return g.members(g.at.state, work.get(), work.typ, nil) }
		g.add(walking, func() term {
			return logic.ForAll(f.Sort, func(x term) term { return logic.Implies(waiting()(x), marked()(x)) })
		}, "subset(elems(%s), %s)", work.text, text)
		// The node that an outer loop has taken from the list has yet to have all its edges followed.
		for _, current := range append([]nodeName{{"nil", func() term { return logic.Zero(f.Sort) }}}, g.anchors(f.Sort)...) {
			g.add(farFetched, func() term {
				return logic.ForAll2(f.Sort, func(x, y term) term {
					return logic.Implies(logic.And(marked()(x), logic.Ne(x, current.get()), logic.Not(waiting()(x)), g.now(f).Edge(x, y)), marked().union(waiting())(y))
				})
			}, "forall x in %[1]s - elems(%[2]s) - {%[5]s} :: forall y %[3]s :: %[4]s(x, y) ==> y in %[1]s + elems(%[2]s)", text, work.text, short(t.Key()), "edge"+g.suffix(f), current.text)
			g.add(farFetched, func() term {
				return logic.ForAll2(f.Sort, func(x, y term) term {
					return logic.Implies(logic.And(marked()(x), logic.Ne(x, current.get()), g.now(f).Edge(x, y)), marked().union(waiting())(y))
				})
			}, "forall x in %[1]s - {%[5]s} :: forall y %[3]s :: %[4]s(x, y) ==> y in %[1]s + elems(%[2]s)", text, work.text, short(t.Key()), "edge"+g.suffix(f), current.text)
		}
		for _, a := range g.anchors(f.Sort) {
			g.add(farFetched, func() term { return logic.Or(logic.IsZero(a.get()), marked().union(waiting())(a.get())) },
				"%[1]s == nil || %[1]s in %[2]s + elems(%[3]s)", a.text, text, work.text)
			g.add(farFetched, func() term { return logic.Implies(marked()(a.get()), waiting()(a.get())) }, "%[1]s in %[2]s ==> %[1]s in elems(%[3]s)", a.text, text, work.text)
		}
		if v, _ := g.container(); v != nil {
			g.add(farFetched, func() term {
				return logic.ForAll(f.Sort, func(x term) term { return logic.Implies(g.visitedSet()(x), marked().union(waiting())(x)) })
			}, "subset(visited(), %s + elems(%s))", text, work.text)
		}
	}
}

// aboutEach guesses what holds of each node of a set, which the user calls text.
func (g *guesser) aboutEach(text string, f *fields, tier int, members func() set) {
	path := "path" + g.suffix(f)
	each := func(tier int, holds func(x term) term, format string, names ...string) {
		g.add(tier, func() term {
			in := members()
			return logic.ForAll(f.Sort, func(x term) term { return logic.Implies(in(x), holds(x)) })
		}, "forall x in %s :: "+format, append([]string{text}, names...)...)
	}
	for _, a := range g.anchors(f.Sort) {
		each(tier, func(x term) term { return logic.Not(g.now(f).Path(x, a.get())) }, "!%s(x, %s)", path, a.text)
		each(tier, func(x term) term { return logic.Ne(x, a.get()) }, "x != %s", a.text)
		each(tier, func(x term) term { return g.now(f).Path(a.get(), x) }, "%s(%s, x)", path, a.text)
		each(farFetched, func(x term) term { return logic.Not(g.now(f).Path(a.get(), x)) }, "!%s(%s, x)", path, a.text)
		if g.changesEdges(f) {
			each(tier, func(x term) term { return g.now(f).Edge(a.get(), x) }, "%s(%s, x)", "edge"+g.suffix(f), a.text)
			each(farFetched, func(x term) term { return logic.Not(g.now(f).Edge(x, a.get())) }, "!%s(x, %s)", "edge"+g.suffix(f), a.text)
		}
	}
	for _, p := range g.places {
		if p.root.sort != f.Sort || p.inner || len(p.cell.Leaves) != 1 || p.cell.Leaves[0].Storage {
			continue
		}
		field, sort := func(x term) term { return g.at.state.Read(p.cell, x)[0] }, p.cell.Leaves[0].Sort
		values := []nodeName{{zeroText(p.typ), func() term { return logic.Zero(sort) }}}
		for _, n := range g.fixed {
			if v, ok := n.get().(scalar); ok && types.Identical(n.typ, p.typ) && sort != logic.Bool {
				values = append(values, nodeName{n.text, func() term { return v.term }})
			}
		}
		for i, v := range values {
			if g.changes.writes(p.cell) || sort == logic.Bool {
				each(tier, func(x term) term { return logic.Eq(field(x), v.get()) }, "x.%s == %s", p.cell.Name, v.text)
			}
			if sort == logic.Bool || i > 0 && sort != f.Sort {
				each(tier, func(x term) term { return logic.Ne(field(x), v.get()) }, "x.%s != %s", p.cell.Name, v.text)
			}
		}
	}
}

func zeroText(t types.Type) string {
	switch info := basicInfo(t); {
	case info&types.IsBoolean != 0:
		return "false"
	case info&types.IsString != 0:
		return `""`
	case info != 0:
		return "0"
	case is[*types.Pointer](t):
		return "nil"
	}
	return ""
}

// aboutFields guesses that a field that the loop writes is kept where the loop does not get to.
func (g *guesser) aboutFields() {
	for _, p := range g.places {
		if g.changes.loss.Cells[p.cell] != heap.Lost || !g.isNodeRoot(p.root) || len(p.cell.Leaves) != 1 {
			continue
		}
		sort, before, old := p.root.sort, g.round.entry.state, ""
		if !before.Changed(g.lowering.entry.old, p.cell) {
			old = "old"
		}
		kept := func(unless func(x term) term, format string, names ...string) {
			g.add(farFetched, func() term {
				return logic.ForAll(sort, func(x term) term {
					return logic.Or(logic.Not(before.Alive(x)), unless(x), logic.Eq(g.at.state.Read(p.cell, x)[0], before.Read(p.cell, x)[0]))
				})
			}, "forall x in old(footprint) :: x.%[1]s == %[2]s(x.%[1]s) || "+format, append([]string{p.cell.Name, old}, names...)...)
		}
		if v, t := g.container(); v != nil && g.familyNamed(g.nodeElements(t)).sort == sort {
			kept(func(x term) term { return g.visitedSet()(x) }, "x in visited()")
		}
		for _, f := range g.graphs() {
			earlier, when := g.earlier(f)
			for _, a := range g.anchors(sort) {
				if f.Sort == sort {
					kept(func(x term) term { return earlier.Path(a.get(), x) }, "%[3]s(%[4]s(%[5]s, x))", when, "path"+g.suffix(f), a.text)
				}
			}
		}
	}
}
