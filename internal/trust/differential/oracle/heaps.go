package oracle

import (
	"math"
	"math/rand/v2"
	"slices"
)

const (
	// exhaustive is the most heaps of one size that are all tried.
	exhaustive = 4500
	// sampled is how many heaps are drawn of each larger size, up to largest nodes.
	sampled, largest = 200, 6
)

// heapsOf returns the heaps that programs with these fields run on, smallest first.
func heapsOf(fields []Field) (heaps []Heap) {
	random := rand.New(rand.NewPCG(1, 1))
	for n := 1; n <= largest; n++ {
		choices := contentsOf(fields, n, true)
		if math.Pow(float64(len(choices)), float64(n)) > exhaustive {
			choices = contentsOf(fields, n, false)
		}
		if math.Pow(float64(len(choices)), float64(n)) > exhaustive {
			for range sampled {
				heaps = append(heaps, randomHeap(random, fields, n))
			}
			continue
		}
		level := []Heap{nil}
		for range n {
			level = product(level, choices, func(h Heap, c Contents) Heap { return append(slices.Clip(h), c) })
		}
		heaps = append(heaps, level...)
	}
	return heaps
}

func product[A, B any](as []A, bs []B, join func(A, B) A) (all []A) {
	for _, a := range as {
		for _, b := range bs {
			all = append(all, join(a, b))
		}
	}
	return all
}

// contentsOf returns what a node can hold among n nodes: in a slice or a map with int keys, up to two
// elements. If rich is set there are also nil elements, nil maps and spare capacity.
func contentsOf(fields []Field, n int, rich bool) []Contents {
	nodes := slices.Collect(Set(1<<n - 1).members())
	pointers := append([]Set{0}, nodes...)
	elements := nodes
	if rich {
		elements = pointers
	}
	extend := func(list []Set, x Set) []Set { return append(slices.Clip(list), x) }
	singles := product([][]Set{nil}, elements, extend)
	lists := slices.Concat([][]Set{nil}, singles, product(singles, elements, extend))

	all := []Contents{{}}
	for _, f := range fields {
		blank := all
		switch f {
		case Next:
			all = product(all, pointers, func(c Contents, x Set) Contents { c.Next = x; return c })
		case Alt:
			all = product(all, pointers, func(c Contents, x Set) Contents { c.Alt = x; return c })
		case Num:
			all = product(all, []int{0, 1, 2}, func(c Contents, k int) Contents { c.Num = k; return c })
		case Kids:
			all = product(all, lists, func(c Contents, l []Set) Contents { c.Kids, c.Len = l, len(l); return c })
			if rich {
				all = append(all, product(all, pointers, func(c Contents, x Set) Contents { c.Kids = extend(c.Kids, x); return c })...)
			}
		case Peers:
			keys := [][]Set{{}}
			for _, x := range elements {
				keys = append(keys, product(keys, []Set{x}, extend)...)
			}
			all = product(all, keys, func(c Contents, l []Set) Contents { c.Peers = keyed(l); return c })
		case Named:
			all = product(all, lists, func(c Contents, l []Set) Contents { c.Named = numbered(l); return c })
		}
		if rich && f >= Peers {
			all = append(all, blank...)
		}
	}
	return all
}

// keyed returns a map with these keys. Some values are false, which makes them no less edges.
func keyed(list []Set) map[Set]bool {
	m := map[Set]bool{}
	for i, x := range list {
		m[x] = i != 1
	}
	return m
}

func numbered(list []Set) map[int]Set {
	m := map[int]Set{}
	for i, x := range list {
		m[i] = x
	}
	return m
}

// randomHeap favours the sparse and acyclic heaps that preconditions ask for.
func randomHeap(random *rand.Rand, fields []Field, n int) Heap {
	order, acyclic, density := random.Perm(n), random.IntN(3) > 0, 1+random.IntN(4)
	h := make(Heap, n)
	for rank, i := range order {
		targets := order
		if acyclic {
			targets = order[rank+1 : min(rank+1+density, n)]
		}
		pointer := func() Set {
			if len(targets) == 0 || random.IntN(density+1) == 0 {
				return 0
			}
			return 1 << targets[random.IntN(len(targets))]
		}
		for _, f := range fields {
			list := make([]Set, random.IntN(4))
			for j := range list {
				list[j] = pointer()
			}
			switch c := &h[i]; f {
			case Next:
				c.Next = pointer()
			case Alt:
				c.Alt = pointer()
			case Num:
				c.Num = randomNumber(random, n-rank)
			case Kids:
				c.Kids, c.Len = list, max(len(list)-random.IntN(2), 0)
			case Peers:
				c.Peers = keyed(list)
			case Named:
				c.Named = numbered(list)
			}
		}
	}
	return h
}

// randomNumber favours the height of the node, which is positive and falls along the edges of an acyclic heap.
func randomNumber(random *rand.Rand, height int) int {
	others := []int{math.MinInt, -1, 0, 1, 2, math.MaxInt}
	if i := random.IntN(4 * len(others)); i < len(others) {
		return others[i]
	}
	return height
}

// argumentsOf returns each way to pass nil and n nodes, up to the naming of the nodes.
func argumentsOf(params, n int) (all [][3]Set) {
	var choose func(args [3]Set, i, used int)
	choose = func(args [3]Set, i, used int) {
		if i == params {
			all = append(all, args)
			return
		}
		choose(args, i+1, used)
		for x := range min(used+1, n) {
			args[i] = 1 << x
			choose(args, i+1, max(used, x+1))
		}
	}
	choose([3]Set{}, 0, 0)
	return all
}
