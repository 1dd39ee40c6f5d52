package infer

import (
	"go/types"
	"slices"

	"github.com/reachvet/reachvet/internal/logic"
	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
	"github.com/reachvet/reachvet/ssaenc/internal/memory"
)

// This file has the guesses about sets of nodes: those that a loop has fetched, collected or marked.

// aboutContainers guesses what holds of the nodes that the loop has fetched, and of those in its containers.
func (g *guesser) aboutContainers(f *memory.Fields) {
	holds := func(t types.Type) bool {
		return g.NodeElements(t) != nil && g.FamilyNamed(g.NodeElements(t)).Sort == f.Sort
	}
	if v, t := g.Container(); v != nil && holds(t) {
		g.aboutEach("visited()", f, walking, g.VisitedSet)
		for _, m := range g.Marked {
			if m.Sort == f.Sort {
				g.add(walking, func() term {
					return logic.ForAll(f.Sort, func(x term) term { return logic.Implies(g.VisitedSet()(x), m.Members()(x)) })
				}, "%s", "")
			}
		}
		if g.Visited != nil {
			g.aboutEach("", f, walking, func() memory.Set { return g.Fetched(g.At.State) })
			g.aboutEach("", f, farFetched, func() memory.Set { return g.Members(g.At.State, v, t, nil) })
		}
	}
	if g.Over != nil && gotype.Is[*types.Slice](g.TypeOf(g.Over)) {
		g.aboutTargets(g.Get(g.Over), g.TypeOf(g.Over), f)
	}
	for _, v := range g.moving {
		for _, s := range g.indexed(v) {
			if holds(s.typ) {
				g.aboutEach("", f, walking, func() memory.Set {
					i := memory.TermOf(v.get())
					return g.Members(g.At.State, s.get(), s.typ, func(k ...term) term { return logic.Lt(k[0], i) })
				})
			}
		}
	}
	for i, c := range slices.Concat(g.moving, g.fixed) {
		if !holds(c.typ) || gotype.Is[*types.Array](c.typ) {
			continue
		}
		text := ""
		if c.text != "" {
			text = "elems(" + c.text + ")"
		}
		if cell, _ := g.StorageOf(c.get(), c.typ); i < len(g.moving) || g.changes.Writes(cell) {
			g.aboutEach(text, f, walking, func() memory.Set { return g.Members(g.At.State, c.get(), c.typ, nil) })
			g.aboutCollected(text, c, f)
		} else {
			g.aboutSearch(text, c, f) // an inner loop may only fill the work list
		}
	}
}

// aboutTargets guesses what holds of the nodes that the structs point to which the loop has fetched from a slice.
func (g *guesser) aboutTargets(v memory.Value, t types.Type, f *memory.Fields) {
	holder, indirect := gotype.Elem(t), gotype.Is[*types.Pointer](gotype.Elem(t))
	if indirect {
		holder = gotype.Elem(holder)
	}
	fields, ok := gotype.Under(holder).(*types.Struct)
	for i := 0; ok && !g.IsNode(holder) && i < fields.NumFields(); i++ {
		target := fields.Field(i).Type()
		if !g.IsNodeType(target) || g.FamilyNamed(target).Sort != f.Sort {
			continue
		}
		g.aboutEach("", f, walking, func() memory.Set {
			s, end := g.Scope.In(g.At.State), g.Index()
			return func(x ...term) term {
				return logic.Exists(logic.Int, func(k term) term {
					element, present := s.Element(v, t, k), logic.Within(logic.N(0), k, end)
					if indirect {
						present = logic.And(present, logic.Not(memory.IsNil(element)))
						element = memory.Record{s.Deref(g.FieldOf(s.State, s.Somewhere(element, holder), holder, i), target)}
					} else {
						element = element.(memory.Record)[i : i+1]
					}
					return logic.And(present, logic.NotNil(x[0]), logic.Eq(g.NodeOf(element.(memory.Record)[0], target), x[0]))
				})
			}
		})
	}
}

// aboutCollected guesses that a container is filled from the one that the loop ranges over.
func (g *guesser) aboutCollected(text string, c name, f *memory.Fields) {
	if v, t := g.Container(); v != nil && g.FamilyNamed(g.NodeElements(t)).Sort == f.Sort {
		g.add(walking, func() term {
			return logic.ForAll(f.Sort, func(x term) term {
				return logic.Implies(g.Members(g.At.State, c.get(), c.typ, nil)(x), g.VisitedSet()(x))
			})
		}, "subset(%s, visited())", text)
		for _, a := range g.anchors(f.Sort) {
			g.add(farFetched, func() term {
				return logic.ForAll(f.Sort, func(x term) term {
					return logic.Implies(logic.And(g.VisitedSet()(x), logic.Ne(x, a.get())), g.Members(g.At.State, c.get(), c.typ, nil)(x))
				})
			}, "subset(visited() - {%s}, %s)", a.text, text)
		}
	}
	g.aboutSearch(text, c, f)
	if !gotype.Is[*types.Slice](c.typ) || g.changesEdges(f) {
		return
	}
	// A work list still leads to what is sought.
	for _, from := range g.anchors(f.Sort) {
		for _, to := range g.anchors(f.Sort) {
			g.add(farFetched, func() term {
				waiting, now := g.Members(g.At.State, c.get(), c.typ, nil), g.now(f)
				return logic.Implies(now.Path(from.get(), to.get()), logic.Exists(f.Sort, func(x term) term { return logic.And(waiting(x), now.Path(x, to.get())) }))
			}, "%[1]s(%[2]s, %[3]s) ==> exists x in %[4]s :: %[1]s(x, %[3]s)", "path"+g.suffix(f), from.text, to.text, text)
		}
	}
}

// aboutSearch guesses that seen is the set of nodes that a search has marked, and some other container its work list.
func (g *guesser) aboutSearch(text string, seen name, f *memory.Fields) {
	t, ok := gotype.Under(seen.typ).(*types.Map)
	if !ok || !g.IsNodeType(t.Key()) {
		return
	}
	marked := func() memory.Set { return g.NameMarks(g.Members(g.At.State, seen.get(), seen.typ, nil), f.Sort) }
	if gotype.BasicInfo(t.Elem()) == types.IsBoolean {
		g.add(walking, func() term {
			return logic.ForAll(f.Sort, func(x term) term {
				has, v := g.EntryAt(g.At.State, t, memory.TermOf(seen.get()), g.Flatten(g.AsValue(x, t.Key()), t.Key()))
				return logic.Implies(has, memory.TermOf(v))
			})
		}, "forall x in %s :: %s[x]", text, seen.text)
	}
	for _, work := range g.moving {
		if !gotype.Is[*types.Slice](work.typ) || g.NodeElements(work.typ) == nil || g.FamilyNamed(gotype.Elem(work.typ)).Sort != f.Sort {
			continue
		}
		waiting := func() memory.Set { return g.Members(g.At.State, work.get(), work.typ, nil) }
		g.add(walking, func() term {
			return logic.ForAll(f.Sort, func(x term) term { return logic.Implies(waiting()(x), marked()(x)) })
		}, "subset(elems(%s), %s)", work.text, text)
		// The node that an outer loop has taken from the list has yet to have all its edges followed.
		for _, current := range append([]nodeName{{"nil", func() term { return logic.Zero(f.Sort) }}}, g.anchors(f.Sort)...) {
			g.add(farFetched, func() term {
				return logic.ForAll2(f.Sort, func(x, y term) term {
					return logic.Implies(logic.And(marked()(x), logic.Ne(x, current.get()), logic.Not(waiting()(x)), g.now(f).Edge(x, y)), marked().Union(waiting())(y))
				})
			}, "forall x in %[1]s - elems(%[2]s) - {%[5]s} :: forall y %[3]s :: %[4]s(x, y) ==> y in %[1]s + elems(%[2]s)", text, work.text, gotype.Short(t.Key()), "edge"+g.suffix(f), current.text)
			g.add(farFetched, func() term {
				return logic.ForAll2(f.Sort, func(x, y term) term {
					return logic.Implies(logic.And(marked()(x), logic.Ne(x, current.get()), g.now(f).Edge(x, y)), marked().Union(waiting())(y))
				})
			}, "forall x in %[1]s - {%[5]s} :: forall y %[3]s :: %[4]s(x, y) ==> y in %[1]s + elems(%[2]s)", text, work.text, gotype.Short(t.Key()), "edge"+g.suffix(f), current.text)
		}
		for _, a := range g.anchors(f.Sort) {
			g.add(farFetched, func() term { return logic.Or(logic.IsZero(a.get()), marked().Union(waiting())(a.get())) },
				"%[1]s == nil || %[1]s in %[2]s + elems(%[3]s)", a.text, text, work.text)
			g.add(farFetched, func() term { return logic.Implies(marked()(a.get()), waiting()(a.get())) }, "%[1]s in %[2]s ==> %[1]s in elems(%[3]s)", a.text, text, work.text)
		}
		if v, _ := g.Container(); v != nil {
			g.add(farFetched, func() term {
				return logic.ForAll(f.Sort, func(x term) term { return logic.Implies(g.VisitedSet()(x), marked().Union(waiting())(x)) })
			}, "subset(visited(), %s + elems(%s))", text, work.text)
		}
	}
}

// aboutEach guesses what holds of each node of a set, which the user calls text.
func (g *guesser) aboutEach(text string, f *memory.Fields, tier int, members func() memory.Set) {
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
	for _, p := range g.Places {
		if p.Root.Sort != f.Sort || p.Inner || len(p.Cell.Leaves) != 1 || p.Cell.Leaves[0].Storage {
			continue
		}
		field, sort := func(x term) term { return g.At.State.Read(p.Cell, x)[0] }, p.Cell.Leaves[0].Sort
		values := []nodeName{{gotype.ZeroText(p.Typ), func() term { return logic.Zero(sort) }}}
		for _, n := range g.fixed {
			if v, ok := n.get().(memory.Scalar); ok && types.Identical(n.typ, p.Typ) && sort != logic.Bool {
				values = append(values, nodeName{n.text, func() term { return v.Term }})
			}
		}
		for i, v := range values {
			if g.changes.Writes(p.Cell) || sort == logic.Bool {
				each(tier, func(x term) term { return logic.Eq(field(x), v.get()) }, "x.%s == %s", p.Cell.Name, v.text)
			}
			if sort == logic.Bool || i > 0 && sort != f.Sort {
				each(tier, func(x term) term { return logic.Ne(field(x), v.get()) }, "x.%s != %s", p.Cell.Name, v.text)
			}
		}
	}
}
