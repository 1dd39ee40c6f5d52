package execute_test

// This file is both compiled and lowered.

type pair struct{ x, y int }

type node struct {
	next *node
	key  int
}

type shape interface{ area() int }

type (
	square struct{ side int }
	plate  struct {
		*square
		holes int
	}
)

func (s *square) area() int { s.side++; return s.side * s.side }

func exchange[T any](a, b *T) { *a, *b = *b, *a }

func upTo(n int) func(func(int) bool) {
	return func(yield func(int) bool) {
		for i := 0; i < n && yield(i); i++ {
		}
	}
}

func probeBranches(in pair) (out pair) {
	switch {
	case in.x > 1 && in.y > 1:
		out.x = 1
		fallthrough
	case in.x < 0 || in.y < 0:
		out.y = 2
	default:
		out.x = in.x - in.y
	}
	return out
}

func probeDivision(in pair) pair { return pair{in.x / in.y, in.x % in.y} }

func probeAliases(in pair) pair {
	p, q := &in.x, &in.y
	if in.x > in.y {
		q = p
	}
	*p += 10
	*q *= 2
	return in
}

func probeTupleAssignment(in pair) pair {
	a := &node{key: in.x}
	b := &node{next: a, key: in.y}
	n := b
	n, n.key, n.next = n.next, n.next.key+5, nil
	return pair{n.key, b.key}
}

func probeNilDereference(in pair) pair {
	n := &node{key: in.y}
	if in.x > 0 {
		n.next = n
	}
	return pair{n.next.key, 0}
}

func probeCopiesOfValues(in pair) pair {
	a := [2]pair{in, {1, 2}}
	b := a
	b[in.x].y = 7
	return pair{a[in.x].y, b[0].y}
}

func probeReslicing(in pair) pair {
	s := []int{1, 2, 3}[:1][in.x:in.y]
	return pair{len(s), cap(s)}
}

func probeMaps(in pair) pair {
	m := map[int]int{1: 10}
	m[in.x]++
	v, ok := m[in.y]
	if !ok {
		v = -1
	}
	return pair{v, m[1]}
}

func probeClosures(in pair) pair {
	add := func(n int) int { in.x += n; return in.x }
	first := add(in.y)
	second := add(1)
	return pair{first, second}
}

func probeGenerics(in pair) pair {
	exchange(&in.x, &in.y)
	return in
}

func probePromotedMethod(in pair) pair {
	p := plate{&square{in.x}, in.y}
	area := shape(p).area()
	return pair{area - p.holes, p.side}
}

func probeTypeSwitch(in pair) (out pair) {
	var v any = in.x
	if in.y > 0 {
		v = &node{key: in.y}
	}
	switch v := v.(type) {
	case int:
		out.x = v
	case *node:
		out.y = v.key
	}
	return out
}

func probeDeferredCalls(in pair) (out pair) {
	defer func(x int) { out.x = 2*out.x + x }(in.x)
	if in.x++; in.y > 0 {
		defer func() { out.x += in.x }()
	}
	return pair{1, in.y}
}

func probeRecovery(in pair) (out pair) {
	defer func() {
		if recover() != nil {
			out.y = -1
		}
	}()
	out.x = 1
	out.y = []int{4, 5}[in.x]
	out.x = 2
	return out
}

func probeLoop(in pair) (out pair) {
	for i := range in.x {
		if i == in.y {
			continue
		}
		out.x, out.y = out.x+i, out.y+1
	}
	return out
}

func probeListReversal(in pair) pair {
	var reversed *node
	for n := (&node{&node{nil, in.y}, in.x}); n != nil; {
		n.next, reversed, n = reversed, n, n.next
	}
	return pair{reversed.key, reversed.next.key}
}

func probeIterator(in pair) (out pair) {
	for i := range upTo(in.x) {
		if i == in.y {
			return pair{i, -1}
		}
		out.x += 2
	}
	return out
}
