package ssaenc

import (
	"go/types"
	"slices"

	"github.com/reachvet/reachvet/internal/logic"
)

// This file has the guesses about sets of nodes: those that a loop has fetched, collected or marked.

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
