package axioms_test

import (
	"math/bits"

	"github.com/reachvet/reachvet/axioms"
	. "github.com/reachvet/reachvet/internal/logic"
)

// A world holds the symbols that rules are stated in, and a model that gives them the values of a concrete graph.
type world struct {
	Signature
	node     *Sort
	model    Model
	elements []Value
}

func newWorld() *world {
	w := new(world)
	w.node = w.Sort("Node")
	w.model.Range = func(*Term, int) []Value { return w.elements }
	return w
}

// reset empties the model, and gives it nil and n nodes.
func (w *world) reset(n int) {
	w.model.Clear()
	w.elements = w.elements[:0]
	for x := range n + 1 {
		w.elements = append(w.elements, Value(x))
	}
}

func truth(b bool) Value {
	if b {
		return 1
	}
	return 0
}

func (w *world) set(name string) (axioms.Set, func(nodeSet)) {
	sym := w.Func(name, []*Sort{w.node}, Bool)
	return func(x *Term) *Term { return sym.At(x) }, func(s nodeSet) {
		for _, x := range w.elements {
			w.model.Set(sym, []Value{x}, truth(s.holds(int(x))))
		}
	}
}

func (w *world) fill(sym *Sym, r relation) {
	for _, x := range w.elements {
		for _, y := range w.elements {
			w.model.Set(sym, []Value{x, y}, truth(r[x].holds(int(y))))
		}
	}
}

func (w *world) relation(name string) (axioms.Relation, func(relation)) {
	sym := w.Func(name, []*Sort{w.node, w.node}, Bool)
	return func(x, y *Term) *Term { return sym.At(x, y) }, func(r relation) { w.fill(sym, r) }
}

func (w *world) constant(name string, sort *Sort) (*Term, func(Value)) {
	c := w.Const(name, sort)
	return c, func(v Value) { w.model.Set(c.Sym, nil, v) }
}

// A symbolic is a graph as the prover has one. Its Path and Zopg get their values by brute force.
type symbolic struct {
	axioms.Graph
	path    *Sym
	targets [2]*Sym // of the slots that are pointers
	assign  func(graph)
}

func (w *world) graph(name string, l layout) *symbolic {
	s := &symbolic{Graph: axioms.Graph{Sort: w.node}}
	var setHas, setAlive func(nodeSet)
	s.Has, setHas = w.set(name + ".has")
	s.Alive, setAlive = w.set(name + ".alive")
	var setSlots []func(relation)
	for i := range l {
		slot, setSlot := w.slot(s, i, l[i] == 'p')
		s.Slots, setSlots = append(s.Slots, slot), append(setSlots, setSlot)
	}
	if l == "p" {
		s.Next = func(x *Term) *Term { return s.targets[0].At(x) }
	}

	// With an Edge, applications of the symbol are simplified as they are for the prover.
	s.path = w.Func(name+".path", []*Sort{w.node, w.node}, Bool)
	s.path.Edge = Abstract(s.path.Args, func(v []*Term) *Term { return s.Edge(v[0], v[1]) })
	s.Path = func(x, y *Term) *Term { return s.path.At(x, y) }
	var setZopg func(Value)
	s.Zopg, setZopg = w.constant(name+".zopg", Bool)

	s.assign = func(g graph) {
		setHas(g.has)
		setAlive(g.alive)
		for i, setSlot := range setSlots {
			setSlot(g.slots[i])
		}
		c := g.census()
		w.fill(s.path, c.joined(1))
		setZopg(truth(c.zopg()))
	}
	return s
}

func (w *world) slot(s *symbolic, i int, pointer bool) (axioms.Slot, func(relation)) {
	if !pointer {
		holds, setHolds := w.relation("holds")
		return func(x *Term, in axioms.Set) *Term {
			return Exists(w.node, func(y *Term) *Term { return And(holds(x, y), in(y)) })
		}, setHolds
	}
	target := w.Func("target", []*Sort{w.node}, w.node)
	s.targets[i] = target
	return func(x *Term, in axioms.Set) *Term { return in(target.At(x)) }, func(r relation) {
		for _, x := range w.elements {
			w.model.Set(target, []Value{x}, Value(max(bits.Len8(uint8(r[x]))-1, 0)))
		}
	}
}

// same says that two relations are one.
func (w *world) same(r, s axioms.Relation) *Term {
	return ForAll2(w.node, func(x, y *Term) *Term { return Iff(r(x, y), s(x, y)) })
}
