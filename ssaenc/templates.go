package ssaenc

import (
	"slices"

	"github.com/reachvet/reachvet/annot"
	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
)

// This file has the guesses about nodes: where a cursor can be, and what a loop
// that writes edges keeps.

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
