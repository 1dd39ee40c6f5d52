package axioms_test

import (
	"fmt"
	"iter"
	"math/bits"
	"slices"
	"strings"
)

const maxNodes = 6

// A nodeSet has bit x for node x. Bit 0 is nil.
type nodeSet uint8

func only(x int) nodeSet           { return 1 << x }
func (s nodeSet) holds(x int) bool { return s&only(x) != 0 }

// subsets yields every subset of s.
func (s nodeSet) subsets() iter.Seq[nodeSet] {
	return func(yield func(nodeSet) bool) {
		for sub := s; yield(sub) && sub != 0; {
			sub = (sub - 1) & s
		}
	}
}

// A relation has a row for nil and for each node.
type relation [maxNodes + 1]nodeSet

// A layout has a letter for each slot: p for a pointer, s for a slice or map.
type layout string

// A graph is a concrete heap of the nodes 1 to n. All that is true of it is worked out here by brute
// force, without the formulas under test.
type graph struct {
	n          int
	alive, has nodeSet
	slots      [2]relation // a pointer's row has at most one node; any row may hold nil besides
}

func (g graph) nodes() nodeSet { return only(g.n+1) - 2 }

func (g graph) edges() (e relation) {
	for x := 1; x <= g.n; x++ {
		if g.has.holds(x) {
			e[x] = (g.slots[0][x] | g.slots[1][x]) &^ only(0)
		}
	}
	return e
}

// wellFormed reports whether every edge ends at a node that is alive.
func (g graph) wellFormed() bool {
	e := g.edges()
	return !slices.ContainsFunc(e[:], func(row nodeSet) bool { return row&^g.alive != 0 })
}

func (g graph) within(s nodeSet) graph {
	g.has &= s
	return g
}

// A census counts the simple paths between each two nodes, and the simple cycles through each node,
// self-loops apart.
type census struct {
	paths  [maxNodes + 1][maxNodes + 1]int
	cycles [maxNodes + 1]int
}

func (g graph) census() (c census) {
	e := g.edges()
	var walk func(start, x int, seen nodeSet)
	walk = func(start, x int, seen nodeSet) {
		c.paths[start][x]++
		if x != start && e[x].holds(start) {
			c.cycles[start]++
		}
		for next := e[x] &^ seen; next != 0; next &= next - 1 {
			y := bits.TrailingZeros8(uint8(next))
			walk(start, y, seen|only(y))
		}
	}
	for x := 1; x <= g.n; x++ {
		walk(x, x, only(x))
	}
	return c
}

// joined returns the pairs that at least so many simple paths join.
func (c census) joined(times int) (r relation) {
	for x, row := range c.paths {
		for y, count := range row {
			if count >= times {
				r[x] |= only(y)
			}
		}
	}
	return r
}

func (c census) zopg() bool { return c.joined(2) == relation{} && slices.Max(c.cycles[:]) <= 1 }

// convex reports whether no node outside h lies on a path between two nodes of h.
func (g graph) convex(h nodeSet) bool {
	paths := g.census().joined(1)
	for x := 1; x <= g.n; x++ {
		for u := 1; u <= g.n; u++ {
			if h.holds(x) && !h.holds(u) && paths[x].holds(u) && paths[u]&h != 0 {
				return false
			}
		}
	}
	return true
}

func (g graph) String() string {
	var b strings.Builder
	fmt.Fprintf(&b, "%d nodes, alive %b, has %b (bit 0 is nil):", g.n, g.alive, g.has)
	for i, slot := range g.slots {
		for x := range g.n + 1 {
			for y := 1; y <= g.n; y++ {
				if slot[x].holds(y) {
					fmt.Fprintf(&b, " %d-%d->%d", x, i, y)
				}
			}
		}
	}
	return b.String()
}

// filled yields each way to fill the slots of n nodes, where row gives the choices for one slot of one node.
func filled(n, slots int, row func(slot, x int) []nodeSet) iter.Seq[graph] {
	return func(yield func(graph) bool) {
		g := graph{n: n}
		g.alive, g.has = g.nodes(), g.nodes()
		var fill func(k int) bool
		fill = func(k int) bool {
			if k == n*slots {
				return yield(g)
			}
			slot, x := k/n, k%n+1
			for _, g.slots[slot][x] = range row(slot, x) {
				if !fill(k + 1) {
					return false
				}
			}
			return true
		}
		fill(0)
	}
}

// every yields every heap of n nodes with the layout. The slices of odd nodes hold nil too.
func every(n int, l layout) iter.Seq[graph] {
	return filled(n, len(l), func(slot, x int) (rows []nodeSet) {
		for s := range (graph{n: n}).nodes().subsets() {
			if l[slot] == 's' {
				rows = append(rows, s|nodeSet(x&1))
			} else if s&(s-1) == 0 {
				rows = append(rows, s)
			}
		}
		return rows
	})
}

// loopFree yields every digraph of n nodes without a self-loop.
func loopFree(n int) iter.Seq[graph] {
	return filled(n, 1, func(_, x int) []nodeSet { return slices.Collect(((graph{n: n}).nodes() &^ only(x)).subsets()) })
}

// dags yields every DAG of n nodes, in a topological order.
func dags(n int) iter.Seq[graph] {
	return filled(n, 1, func(_, x int) []nodeSet { return slices.Collect(((graph{n: n}).nodes() &^ (only(x+1) - 1)).subsets()) })
}

// unlabelled yields one graph of each class of isomorphic ones.
func unlabelled(graphs iter.Seq[graph]) iter.Seq[graph] {
	return func(yield func(graph) bool) {
		seen := map[[2]relation]bool{}
		for g := range graphs {
			if seen[g.renamed([maxNodes + 1]int{0, 1, 2, 3, 4, 5, 6})] {
				continue
			}
			var permute func(to [maxNodes + 1]int, x int)
			permute = func(to [maxNodes + 1]int, x int) {
				if x == g.n {
					seen[g.renamed(to)] = true
				}
				for y := x; y <= g.n; y++ {
					to[x], to[y] = to[y], to[x]
					permute(to, x+1)
				}
			}
			permute([maxNodes + 1]int{0, 1, 2, 3, 4, 5, 6}, 1)
			if !yield(g) {
				return
			}
		}
	}
}

func (g graph) renamed(to [maxNodes + 1]int) (slots [2]relation) {
	for i, slot := range g.slots {
		for x := 1; x <= g.n; x++ {
			for y := 1; y <= g.n; y++ {
				if slot[x].holds(y) {
					slots[i][to[x]] |= only(to[y])
				}
			}
		}
	}
	return slots
}

// anyDomain yields each graph with each choice of the nodes that are alive and of those whose edges
// count. The others keep their slots, which no rule may look at.
func anyDomain(graphs iter.Seq[graph]) iter.Seq[graph] {
	return func(yield func(graph) bool) {
		for g := range graphs {
			for g.alive = range g.nodes().subsets() {
				for g.has = range g.alive.subsets() {
					if g.wellFormed() && !yield(g) {
						return
					}
				}
			}
		}
	}
}

// anyFootprint yields each graph with each choice of nodes without an edge to leave out of its domain.
func anyFootprint(graphs iter.Seq[graph]) iter.Seq[graph] {
	return func(yield func(graph) bool) {
		for g := range graphs {
			var sinks nodeSet
			for x, row := range g.edges() {
				if row == 0 {
					sinks |= only(x) & g.nodes()
				}
			}
			for outside := range sinks.subsets() {
				if !yield(g.within(^outside)) {
					return
				}
			}
		}
	}
}
