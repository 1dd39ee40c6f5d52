package infer

import (
	"slices"

	"github.com/reachvet/reachvet/annot"
	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
	"github.com/reachvet/reachvet/ssaenc/internal/memory"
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
	if g.IsNodeType(n.typ) && g.FamilyNamed(n.typ).Sort == sort {
		return nodeName{n.text, func() term { return g.NodeOf(n.get(), n.typ) }}, !g.NodeOf(n.get(), n.typ).IsNil() || n.text != ""
	}
	inNode := func(a memory.Address) bool { return g.IsNodeRoot(a.Root) && a.Root.Sort == sort }
	if p, ok := n.get().(memory.Pointer); !ok || !slices.ContainsFunc(p, inNode) {
		return nodeName{}, false
	}
	return nodeName{"", func() term {
		owner := logic.Zero(sort)
		for _, a := range n.get().(memory.Pointer) {
			if inNode(a) {
				owner = logic.Ite(a.Cond, a.Args[0], owner)
			}
		}
		return owner
	}}, true
}

// anchors returns the fixed nodes, with those that fixed containers hold or have inside.
func (g *guesser) anchors(sort *logic.Sort) []nodeName {
	anchors, state := g.nodes(g.fixed, sort), g.Round.Entry.State
	for _, n := range g.fixed {
		x, ok := n.get().(memory.Scalar)
		if p, isPointer := n.get().(memory.Pointer); isPointer && len(p) == 1 && p[0].Local == nil && p[0].IsWhole() {
			x, ok = memory.Scalar{Term: p[0].Args[0]}, true
		}
		for _, p := range g.Places {
			if !ok || p.Root.Kind != memory.ObjectRoot || p.Root.Sort != x.Sort || x.Sort == sort || len(p.Cell.Leaves) != 1 || p.Cell.Leaves[0].Sort != sort {
				continue
			}
			held, text := state.Read(p.Cell, x.Term)[0], n.text+"."+p.Cell.Name
			if p.Inner {
				text = "&" + text
			}
			if n.text == "" || g.changes.Writes(p.Cell) {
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
func (g *guesser) suffix(f *memory.Fields) string {
	if t := f.Family.Members[0]; g.IsNode(t) && g.DefaultFields(t) == f {
		return ""
	}
	return "[" + f.String() + "]"
}

func (g *guesser) now(f *memory.Fields) memory.Graph { return g.Graph(g.At.State, f, g.Region(f.Sort)) }

// earlier returns the graph before the loop, and "old" if that is the one on entry.
func (g *guesser) earlier(f *memory.Fields) (memory.Graph, string) {
	state, d := g.Round.Entry.State, g.Region(f.Sort)
	if state.Graph(&f.Fields, d) == g.Lowering.Entry.Old.Graph(&f.Fields, d) {
		return g.Graph(state, f, d), "old"
	}
	return g.Graph(state, f, d), ""
}

func (g *guesser) changesEdges(f *memory.Fields) bool {
	return slices.ContainsFunc(f.List, func(s *memory.Slot) bool {
		return g.changes.Writes(s.Field) || g.changes.Loss.Cells[s.Storage] == heap.Lost ||
			slices.ContainsFunc(g.changes.Points[s.Storage], func(at term) bool { return !g.IsPrivate(at) })
	})
}

// aboutGraph guesses that a loop that writes edges only removes paths, or only adds them.
func (g *guesser) aboutGraph(f *memory.Fields) {
	if !g.changesEdges(f) {
		return
	}
	before, old := g.earlier(f)
	path, node := "path"+g.suffix(f), "*"+gotype.Short(f.Family.Members[0])
	g.add(walking, func() term { return g.ShapeClaim(annot.Acyclic, g.now(f), nil, "").Term }, "%s()", "acyclic"+g.suffix(f))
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
func (g *guesser) aboutCursors(f *memory.Fields) {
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
		if g.Footprint != nil {
			g.add(walking, func() term { return logic.Or(isNil(x), g.Region(f.Sort).Contains(x.get())) }, "%[1]s == nil || %[1]s in footprint", x.text)
		}
		if g.changes.Loss.Grown[f.Sort] != 0 {
			g.add(walking, func() term { return logic.Not(g.Lowering.Entry.Old.Alive(x.get())) }, "%[1]s == nil || fresh(%[1]s)", x.text)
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
		if hasStart && f.List[0].Target != nil && len(f.List) == 1 {
			g.aboutPassed(start, x, f)
		}
		for j, other := range g.moving {
			y, ok := g.node(other, f.Sort)
			if !ok || i == j {
				continue
			}
			g.add(walking, func() term { return logic.Or(isNil(x), isNil(y), P(x, y)) }, "%[2]s == nil || %[3]s == nil || %[1]s(%[2]s, %[3]s)", path, x.text, y.text)
			for _, s := range f.List {
				if s.Target != nil {
					g.add(walking, func() term { return logic.Or(isNil(x), logic.Eq(s.Target(g.At.State, x.get()), y.get())) }, "%[1]s == nil || %[1]s.%[2]s == %[3]s", x.text, s.Name, y.text)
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
func (g *guesser) aboutPassed(start, x nodeName, f *memory.Fields) {
	text := ""
	if start.text != "" && x.text != "" {
		text = "reach" + g.suffix(f) + "(" + start.text + ") - reach" + g.suffix(f) + "(" + x.text + ")"
	}
	g.aboutEach(text, f, farFetched, func() memory.Set {
		now := g.now(f)
		return func(y ...term) term {
			return logic.And(now.Path(start.get(), y[0]), logic.Not(now.Path(x.get(), y[0])))
		}
	})
}

// aboutFields guesses that a field that the loop writes is kept where the loop does not get to.
func (g *guesser) aboutFields() {
	for _, p := range g.Places {
		if g.changes.Loss.Cells[p.Cell] != heap.Lost || !g.IsNodeRoot(p.Root) || len(p.Cell.Leaves) != 1 {
			continue
		}
		sort, before, old := p.Root.Sort, g.Round.Entry.State, ""
		if !before.Changed(g.Lowering.Entry.Old, p.Cell) {
			old = "old"
		}
		kept := func(unless func(x term) term, format string, names ...string) {
			g.add(farFetched, func() term {
				return logic.ForAll(sort, func(x term) term {
					return logic.Or(logic.Not(before.Alive(x)), unless(x), logic.Eq(g.At.State.Read(p.Cell, x)[0], before.Read(p.Cell, x)[0]))
				})
			}, "forall x in old(footprint) :: x.%[1]s == %[2]s(x.%[1]s) || "+format, append([]string{p.Cell.Name, old}, names...)...)
		}
		if v, t := g.Container(); v != nil && g.FamilyNamed(g.NodeElements(t)).Sort == sort {
			kept(func(x term) term { return g.VisitedSet()(x) }, "x in visited()")
		}
		for _, f := range graphsOf(g.Lowering) {
			earlier, when := g.earlier(f)
			for _, a := range g.anchors(sort) {
				if f.Sort == sort {
					kept(func(x term) term { return earlier.Path(a.get(), x) }, "%[3]s(%[4]s(%[5]s, x))", when, "path"+g.suffix(f), a.text)
				}
			}
		}
	}
}
