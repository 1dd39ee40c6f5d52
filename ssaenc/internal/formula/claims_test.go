package formula_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/reachvet/reachvet/internal/logic"
	"github.com/reachvet/reachvet/ssaenc/internal/execute"
	"github.com/reachvet/reachvet/ssaenc/internal/lowertest"
	"github.com/reachvet/reachvet/ssaenc/internal/memory"
)

const size = 4

// A graph is a heap of the nodes from 1 to size, and two arguments. Node 0 is nil.
type graph struct {
	left, right, key [size + 1]int
	x, y             int
}

func (g graph) kids(n int) []int {
	return slices.DeleteFunc([]int{g.left[n], g.right[n]}, func(kid int) bool { return kid == 0 })
}

// from returns the nodes that can be reached from some, in zero or more steps.
func (g graph) from(starts ...int) (seen []int) {
	for todo := slices.Clone(starts); len(todo) > 0; todo = todo[1:] {
		if n := todo[0]; n != 0 && !slices.Contains(seen, n) {
			seen, todo = append(seen, n), append(todo, g.kids(n)...)
		}
	}
	return seen
}

func (g graph) path(a, b int) bool { return slices.Contains(g.from(a), b) }
func (g graph) onCycle(n int) bool { return slices.Contains(g.from(g.kids(n)...), n) }
func (g graph) leftOnly() graph    { g.right = [size + 1]int{}; return g }
func (g graph) pair() []int {
	return slices.Compact(slices.DeleteFunc([]int{g.x, g.y}, func(n int) bool { return n == 0 }))
}

var nodes = []int{1, 2, 3, 4}

func some(set []int, test func(int) bool) bool { return slices.ContainsFunc(set, test) }
func every(set []int, test func(int) bool) bool {
	return !some(set, func(n int) bool { return !test(n) })
}
func in(set []int) func(int) bool { return func(n int) bool { return slices.Contains(set, n) } }

func (g graph) unshared(set []int) bool {
	var held []int
	for _, n := range set {
		held = append(held, g.kids(n)...)
	}
	return every(set, func(n int) bool { return !slices.Contains(held[slices.Index(held, n)+1:], n) })
}

var meanings = map[string]func(g graph) bool{
	"edge(x, y)":                       func(g graph) bool { return slices.Contains(g.kids(g.x), g.y) },
	"path(x, y)":                       func(g graph) bool { return g.path(g.x, g.y) },
	"path[left](x, y)":                 func(g graph) bool { return g.leftOnly().path(g.x, g.y) },
	"path({x}, x, y)":                  func(g graph) bool { return g.x != 0 && (g.x == g.y || slices.Contains(g.kids(g.x), g.y)) },
	"y !in reach(x) - {x}":             func(g graph) bool { return g.x == g.y || !g.path(g.x, g.y) },
	"reach(x) == {x, y}":               func(g graph) bool { return every(g.from(g.x), in(g.pair())) && every(g.pair(), in(g.from(g.x))) },
	"reach(x) & reach(y) == {}":        func(g graph) bool { return !some(g.from(g.x), in(g.from(g.y))) },
	"disjoint(reach(x), {y})":          func(g graph) bool { return !g.path(g.x, g.y) },
	"subset(reach(x), reach(y) + {x})": func(g graph) bool { return every(g.from(g.x), in(append(g.from(g.y), g.x))) },
	"acyclic()":                        func(g graph) bool { return !some(nodes, g.onCycle) },
	"acyclic[left]()":                  func(g graph) bool { return !some(nodes, g.leftOnly().onCycle) },
	"acyclic({x, y})":                  func(g graph) bool { return !some(g.pair(), g.onCycle) },
	"closed({x, y})":                   func(g graph) bool { return every(g.pair(), func(n int) bool { return every(g.kids(n), in(g.pair())) }) },
	"unshared()":                       func(g graph) bool { return g.unshared(nodes) },
	"unshared(reach(x))":               func(g graph) bool { return g.unshared(g.from(g.x)) },
	"ring[left](reach[left](x))":       func(g graph) bool { return g.x == 0 || g.leftOnly().onCycle(g.x) },
	"convex({x, y})": func(g graph) bool {
		return !some(g.from(g.pair()...), func(n int) bool { return !in(g.pair())(n) && some(g.from(n), in(g.pair())) })
	},
	"x != nil ==> x.left == y || x.key+1 < 2": func(g graph) bool { return g.x == 0 || g.left[g.x] == g.y || g.key[g.x] < 1 },
	"x == nil <==> y == nil":                  func(g graph) bool { return (g.x == 0) == (g.y == 0) },
	"exists n *N :: n.left == n":              func(g graph) bool { return some(nodes, func(n int) bool { return g.left[n] == n }) },
	"forall n in reach(x) :: n.key > 0":       func(g graph) bool { return every(g.from(g.x), func(n int) bool { return g.key[n] > 0 }) },
	"forall a, b *N :: edge(a, b) ==> a.key <= b.key": func(g graph) bool {
		return every(nodes, func(a int) bool { return every(g.kids(a), func(b int) bool { return g.key[a] <= g.key[b] }) })
	},
	"leaf(y)": func(g graph) bool { return g.y != 0 && len(g.kids(g.y)) == 0 },
}

func randomGraph(r *rand.Rand) graph {
	g := graph{x: r.IntN(size + 1), y: r.IntN(size + 1)}
	for _, n := range nodes {
		g.left[n], g.right[n], g.key[n] = r.IntN(2)*r.IntN(size+1), r.IntN(2)*r.IntN(size+1), r.IntN(3)
	}
	return g
}

// model returns g as the first heap of l, whose parameters are x and y.
func (g graph) model(l *execute.Lowering, root *memory.Root, x, y memory.Value) *logic.Model {
	all := []logic.Value{0, 1, 2, 3, 4}
	m := &logic.Model{
		Def: l.Prog.Definition, Elements: func(*logic.Sort) []logic.Value { return all }, Range: func(*logic.Term, int) []logic.Value { return all },
	}
	m.Set(memory.TermOf(x).Sym, nil, logic.Value(g.x))
	m.Set(memory.TermOf(y).Sym, nil, logic.Value(g.y))
	for _, n := range nodes {
		at := []logic.Value{logic.Value(n)}
		m.Set(l.Prog.Entry.Version(l.Prog.AliveCell(root.Sort))[0], at, 1)
		for i, v := range []int{g.left[n], g.right[n], g.key[n]} {
			m.Set(l.Prog.Entry.Version(l.Place(root, []int{i}).Cell)[0], at, logic.Value(v))
		}
	}
	return m
}

func TestClaimsMeanWhatTheLanguageSays(t *testing.T) {
	for text, meaning := range meanings {
		p := lowertest.Build(t, fmt.Sprintf(`package p
//reach:edges left right
type N struct { left, right *N; key int }

//reach:define leaf(n *N) = n != nil && reach(n) == {n} && !edge(n, n)

//reach:requires %s
func F(x, y *N) {}`, text))
		var x, y memory.Value
		var whole, split *logic.Term
		l := p.Drive(t, "F", func(l *execute.Lowering) {
			x, y = l.Invent("x", "", p.Type(t, "*N")), l.Invent("y", "", p.Type(t, "*N"))
			claim := l.NewScope(nil, []memory.Value{x, y}, l.Prog.Whole).Claim(l.Target.Contract.Requires[0].Expr)
			whole, split = claim.Term, claim.Split()
		})
		root, random, seen := l.Pointee(p.Type(t, "N")), rand.New(rand.NewPCG(1, 0)), map[bool]bool{}
		for range 1000 {
			g := randomGraph(random)
			m, want := g.model(l, root, x, y), meaning(g)
			if seen[want] = true; m.Holds(whole) != want || m.Holds(split) != want {
				t.Errorf("%s is %v of %+v; its formula is %v, and its conjuncts %v", text, want, g, m.Holds(whole), m.Holds(split))
				break
			}
		}
		if len(seen) < 2 {
			t.Errorf("%s has one value on all the heaps", text)
		}
	}
}
