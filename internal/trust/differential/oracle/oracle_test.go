package oracle

import (
	"math"
	"slices"
	"testing"
)

func TestFormulas(t *testing.T) {
	const a, b, c, d = 1, 2, 4, 8
	// A diamond from a to d, whose corner c has a self-loop in its slice.
	var s store
	s.build(Heap{{Next: b, Alt: c, Num: -1}, {Next: d, Num: math.MaxInt}, {Next: d, Kids: []Set{c, c, a}, Len: 2}, {}})
	var now state
	s.read(&now, []Field{Next, Alt, Num, Kids}, ^Set(0))
	for text, want := range map[string]bool{
		"path(a, b.Next) && !path(b, a) && path(b, b)":                 true,
		"path(nil, nil) || edge(b.Next, nil)":                          false,
		"path[Next](a, c)":                                             false,
		"reach(b) == {b, b.Next} && {nil} == {}":                       true,
		"reach(a) - reach(b) & reach(c) == {a, b, c}":                  true,
		"acyclic() && !acyclic[Kids]()":                                true,
		"zopg() || unshared() || unshared[Kids]()":                     false,
		"zopg[Next, Kids]() && unshared[Alt]()":                        true,
		"convex({a, b.Next}) || closed({a})":                           false,
		"convex({b, c}) && closed(reach(b))":                           true,
		"ring[Kids]({c}) && ring({}) && !ring({b})":                    true,
		"elems(c.Kids) == {c} && len(c.Kids) == 2":                     true,
		"a.Num < 0 && a.Num + 3 == len(c.Kids) && 0 - old(a.Num) == 1": true,
		"b.Num + 1 > b.Num || c.Num > 0":                               false,
		"a == b ==> a == b ==> a == c":                                 true,
		"forall x, y in reach(b) :: path(x, y)":                        false,
		"exists x *Node :: forall y *Node :: path(y, x)":               true,
		"disjoint(reach(b), {a}) <==> !subset({a}, {b,c})":             true,
	} {
		e := env{now: &now, old: &now, vars: [len(variables)]Set{a, b, c}}
		if got := compile(text, []Field{Next, Alt}).eval(&e) != 0; got != want || e.unknown {
			t.Errorf("%s is %t (unknown: %t)", text, got, e.unknown)
		}
	}
}

func TestSettle(t *testing.T) {
	m := &Monitor{programs: map[int]*program{}}
	link := func(a, b, _ *Node) *Node {
		m.At(a).Next = b
		m.Step()
		return nil
	}
	list := []Field{Next}
	draft := Draft{
		Contract: Contract{ID: 1, Params: 2, Fields: list, Edges: list, Footprint: "reach(a) + reach(b)", Class: "dag", Sites: 1},
		Repairs:  []string{"a != nil", "b != nil", "!path(b, a)"},
		Guesses:  []Claim{{0, "a == a"}, {0, "a.Next == b"}, {0, "subset(old(reach(a)), reach(a))"}},
		Keep:     3,
	}
	r := m.settle(draft, link, heapsOf(list))
	if r.Fault != nil || !slices.Equal(r.Requires, []string{"a != nil", "!path(b, a)"}) || !slices.Equal(r.Claims, draft.Guesses[1:2]) {
		t.Errorf("the true contract is %+v", r)
	}
	for miss, want := range map[Miss]string{DropRepair: "the class dag", AddStubborn: draft.Guesses[2].Text} {
		draft.Miss = miss
		if r := m.settle(draft, link, heapsOf(list)); r.Fault == nil || r.Fault.What != want {
			t.Errorf("the near miss %+v does not break %s", r, want)
		}
	}
}

func TestGoroutinesRunInEachOrder(t *testing.T) {
	var m Monitor
	orders := map[string]bool{}
	for range attempts {
		order := ""
		m.Go(func() { order += "a" })
		m.Go(func() { order += "b" })
		m.Join()
		orders[order] = true
	}
	if len(orders) != 2 || !orders["ab"] || !orders["ba"] {
		t.Errorf("the orders are %v", orders)
	}
}

func TestHeapsAreComplete(t *testing.T) {
	for _, c := range []struct {
		fields      []Field
		nodes, want int
	}{
		{[]Field{Next}, 4, 625},
		{[]Field{Next, Alt}, 3, 4096},
		{[]Field{Next, Num}, 3, 12 * 12 * 12},
		{[]Field{Kids}, 2, 52 * 52},
		{[]Field{Kids}, 3, 13 * 13 * 13},
		{[]Field{Peers}, 3, 512},
		{[]Field{Named}, 3, 13 * 13 * 13},
	} {
		if got := len(slices.DeleteFunc(heapsOf(c.fields), func(h Heap) bool { return len(h) != c.nodes })); got != c.want {
			t.Errorf("%d heaps of %d nodes with %v, want %d", got, c.nodes, c.fields, c.want)
		}
	}
}
