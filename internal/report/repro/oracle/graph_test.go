package oracle

import (
	"fmt"
	"math/bits"
	"testing"
)

type vertex struct{ out []*vertex }

const order = 4

// A matrix is a relation on the vertices, as one bit set for each row.
type matrix [order]uint

func (m matrix) has(x, y int) bool { return m[x]>>y&1 == 1 }

func (m matrix) from(s uint) matrix {
	for x := range order {
		if s>>x&1 == 0 {
			m[x] = 0
		}
	}
	return m
}

func (m matrix) closure() matrix {
	for k := range order {
		m[k] |= 1 << k
		for x := range order {
			if m.has(x, k) {
				m[x] |= m[k]
			}
		}
	}
	return m
}

// walks counts the ways from x to y that enter each vertex of free at most once, and no other but y.
func (m matrix) walks(x, y int, free uint) (n int) {
	for z := range order {
		if z == x || !m.has(x, z) {
			continue
		}
		if z == y {
			n++
		} else if free>>z&1 == 1 {
			n += m.walks(z, y, free&^(1<<z))
		}
	}
	return n
}

// shapes evaluates the built-ins from their definitions: acyclic, closed, convex, ring, unshared, zopg.
func shapes(all matrix, footprint, s uint) [6]bool {
	edge := all.from(footprint)
	path := edge.closure()
	acyclic, closed, convex, ring, unshared, zopg := true, true, true, true, true, true
	var held uint
	for x := range order {
		for y := range order {
			zopg = zopg && edge.from(s).walks(x, y, ^uint(1<<x)) <= 1
		}
		if s>>x&1 == 0 {
			continue
		}
		closed = closed && edge[x]&^s == 0
		ring = ring && bits.OnesCount(edge[x]&s) == 1 && path[x]&s == s
		unshared, held = unshared && held&all[x]&s == 0, held|all[x]
		for y := range order {
			acyclic = acyclic && !(edge.has(x, y) && path.has(y, x))
			convex = convex && !(path.has(x, y) && s>>y&1 == 0 && path[y]&s != 0)
		}
	}
	return [6]bool{acyclic, closed, convex, ring, unshared, zopg}
}

func TestBuiltinsOnSmallGraphs(t *testing.T) {
	const everything = 1<<order - 1
	for code := uint(0); code < 1<<(order*order); code += 7 {
		var m matrix
		var v [order]vertex
		h := &Heap{}
		for x := range order {
			m[x] = code >> (x * order) & everything
			h.Add(fmt.Sprint(x), &v[x])
			for y := range order {
				if m.has(x, y) {
					v[x].out = append(v[x].out, &v[y])
				}
			}
		}
		set := func(members uint) (s NodeSet) {
			for x := range order {
				if members>>x&1 == 1 {
					s = append(s, &v[x])
				}
			}
			return s
		}
		h.Enter()
		g := h.Along((*vertex)(nil), "out")
		for _, test := range []struct{ footprint, s uint }{{everything, everything}, {everything, 0b0111}, {0b1110, 0b0011}, {0b0111, 0b0111}} {
			h.Limit(set(test.footprint))
			s := set(test.s)
			got := [6]bool{g.Acyclic(s), g.Closed(s), g.Convex(s), g.Ring(s), g.Unshared(s), g.Zopg(s)}
			if want := shapes(m, test.footprint, test.s); got != want {
				t.Fatalf("edges %04b, %+v: got %v, want %v", m, test, got, want)
			}
			if got, want := g.Within(s).Reach(&v[1]), set(m.from(test.footprint & test.s).closure()[1]); !got.Equals(want) {
				t.Fatalf("edges %04b, %+v: vertex 1 reaches %d vertices, want %d", m, test, len(got), len(want))
			}
		}
	}
}
