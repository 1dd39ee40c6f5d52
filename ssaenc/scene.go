package ssaenc

import (
	"fmt"
	"go/types"
	"slices"

	"github.com/reachvet/reachvet/annot"
	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
	"github.com/reachvet/reachvet/internal/verdict"
)

// A scene reads a model back as Go values.
type scene struct {
	*lowering
	model *logic.Model
	// state is the one that values are read in, and after the one in which the run ends.
	state, after *heap.State
	objects      []*object
	opaques      []element
	// lengths gives, for each array, how much of it the slices seen so far cover.
	lengths map[*object]int
}

type element struct {
	sort  *logic.Sort
	value logic.Value
}

// An object is a variable, an array or a map of the model.
type object struct {
	element
	id     verdict.ObjectID
	root   *root
	name   string
	nested bool
}

func (l *lowering) scene(m *logic.Model, after *heap.State) heap.Scene {
	s := &scene{lowering: l, model: m, state: l.prog.Entry, after: after, lengths: map[*object]int{}}
	// Reading the arguments and the heap meets every object, nearest first, and so names them.
	s.arguments()
	s.heap(l.prog.Entry)
	for _, v := range l.boxes {
		if x := m.Value(v.box); m.Holds(after.Alive(v.box)) && !m.Holds(l.prog.Entry.Alive(v.box)) && l.isObject(v.obj.Type()) {
			s.name(s.object(v.box.Sort, x), v.obj.Name())
		}
	}
	s.heap(after)
	counts := map[string]int{}
	for _, o := range s.objects {
		if prefix := s.prefix(o); o.name == "" {
			for o.name == "" || slices.ContainsFunc(s.objects, func(p *object) bool { return p != o && p.name == o.name }) {
				counts[prefix]++
				o.name = fmt.Sprint(prefix, counts[prefix])
			}
		}
	}
	return s
}

func (s *scene) prefix(o *object) string {
	switch {
	case o.root.kind == elementRoot:
		return "array"
	case o.root.kind == mapRoot:
		return "map"
	case !s.model.Holds(s.prog.Entry.Alive(o.term())):
		return "new"
	case s.isNode(o.root.typ):
		return "n"
	}
	return "v"
}

func (o *object) term() term { return logic.Elem(o.sort, int(o.value)) }

func (s *scene) name(o *object, name string) {
	if o != nil && o.name == "" && name != "" && name != "_" && o.root.kind == objectRoot {
		o.name = name
	}
}

// object returns the object that an element is, or nil for nil.
func (s *scene) object(sort *logic.Sort, v logic.Value) *object {
	if v == 0 || !s.prog.IsAllocated(sort) {
		return nil
	}
	if i := slices.IndexFunc(s.objects, func(o *object) bool { return o.element == element{sort, v} }); i >= 0 {
		return s.objects[i]
	}
	o := &object{element: element{sort, v}, id: verdict.ObjectID(len(s.objects) + 1)}
	for _, r := range s.roots {
		if r.sort == sort && (o.root == nil || s.model.Holds(r.family.is(r.typ, o.term()))) {
			o.root = r
		}
	}
	if f := o.root.family; f != nil && f.kind != nil {
		o.root = s.pointee(f.members[s.model.Value(f.kind.At(o.term()))])
	}
	s.objects = append(s.objects, o)
	return o
}

// Object implements heap.Scene.
func (s *scene) Object(sort *logic.Sort, v logic.Value) (verdict.ObjectID, string) {
	o := s.object(sort, v)
	if o == nil {
		return 0, "nil"
	}
	if o.name == "" {
		o.name = fmt.Sprint("unborn", o.id)
	}
	return o.id, o.name
}

func (s *scene) arguments() (args, ghosts []verdict.Binding) {
	s.state = s.prog.Entry
	if s.target.fn == nil {
		return nil, nil
	}
	bind := func(name string, t types.Type, v value) verdict.Binding {
		b := verdict.Binding{Name: name, Type: t}
		if members, ok := v.(set); ok {
			b.Value = s.members(members, t)
		} else {
			b.Value = s.value(v, t, name)
		}
		return b
	}
	for i, param := range s.target.fn.Params {
		args = append(args, bind(param.Name(), binding(nil).apply(param.Type()), s.entry.params[i]))
	}
	for _, c := range s.captures {
		args = append(args, bind(c.Text, c.Type, s.assemble(c.Type, c.Leaves)))
	}
	if c := s.target.Contract; c != nil {
		for _, ghost := range c.Ghosts {
			ghosts = append(ghosts, bind(ghost.Name, ghost.Type, s.entry.bound[ghost]))
		}
	}
	return args, ghosts
}

func (s *scene) members(in set, t types.Type) (members verdict.Set) {
	sort := s.familyNamed(t.(*annot.Set).Elem).sort
	for _, v := range s.model.Elements(sort) {
		if s.model.Holds(in(logic.Elem(sort, int(v)))) {
			members = append(members, s.object(sort, v).id)
		}
	}
	return members
}

// Counterexample implements heap.Scene.
func (s *scene) Counterexample() *verdict.Counterexample {
	c := &verdict.Counterexample{Contract: s.target.Contract}
	if s.target.fn != nil {
		c.Func, _ = s.target.fn.Object().(*types.Func)
	}
	c.Args, c.Ghosts = s.arguments()
	c.Before, c.After = s.heap(s.prog.Entry), s.heap(s.after)
	return c
}

// heap returns the objects that can be reached in a state, and all the nodes.
func (s *scene) heap(state *heap.State) (h verdict.Heap) {
	s.state = state
	for _, r := range s.roots {
		if r.kind == globalRoot && len(r.places) > 0 && r.global.Pkg() != s.marker.pkg {
			h.Globals = append(h.Globals, verdict.Global{Var: r.global, Value: s.stored(address{root: r}, r.typ, r.global.Name())})
		}
	}
	values := map[*object]verdict.Value{}
	for known, length := -1, -1; known != len(s.objects) || length != s.totalLength(); {
		known, length = len(s.objects), s.totalLength()
		for i := 0; i < len(s.objects); i++ {
			if o := s.objects[i]; s.model.Holds(state.Alive(o.term())) {
				values[o] = s.contents(o)
			}
		}
		for _, r := range s.roots {
			if r.kind == objectRoot && s.isObject(r.typ) && (s.quantified[r.sort] || s.isNode(r.typ)) {
				for _, v := range s.model.Elements(r.sort) {
					if s.model.Holds(state.Alive(logic.Elem(r.sort, int(v)))) {
						s.object(r.sort, v)
					}
				}
			}
		}
	}
	for _, o := range s.objects {
		if v, alive := values[o]; alive {
			h.Objects, h.Edges = append(h.Objects, s.describe(o, v)), append(h.Edges, s.edges(o)...)
		}
	}
	return h
}

func (s *scene) totalLength() (n int) {
	for _, length := range s.lengths {
		n += length
	}
	return n
}

func (s *scene) describe(o *object, v verdict.Value) *verdict.Object {
	d := &verdict.Object{ID: o.id, Name: o.name, Type: o.root.typ, Value: v, Node: s.isNodeRoot(o.root), Nested: o.nested}
	if o.root.kind == elementRoot {
		d.Type = types.NewArray(o.root.typ, int64(s.lengths[o]))
	}
	if d.Node && s.footprint != nil {
		d.InFootprint = s.model.Holds(s.region(o.sort).Contains(o.term()))
	}
	return d
}

func (s *scene) edges(o *object) (edges []verdict.Edge) {
	for _, slot := range s.lowering.slots {
		if slot.field.root != o.root {
			continue
		}
		for _, v := range s.model.Elements(o.sort)[1:] {
			if s.model.Holds(slot.Holds(s.state, o.term(), func(y term) term { return logic.Eq(y, logic.Elem(o.sort, int(v))) })) {
				edges = append(edges, verdict.Edge{From: o.id, To: s.object(o.sort, v).id, Field: slot.field.cell.Name})
			}
		}
	}
	return edges
}

// Show implements heap.Scene. An operand without a type is a node.
func (s *scene) Show(state *heap.State, o heap.Operand) (string, verdict.Binding) {
	s.state = state
	b := verdict.Binding{Name: o.Text, Type: o.Type}
	if o.Type == nil {
		if len(o.Leaves) != 1 {
			return "", b
		}
		x := s.object(o.Leaves[0].Sort, s.model.Value(o.Leaves[0]))
		if x == nil {
			return "nil", b
		}
		b.Type, b.Value = types.NewPointer(x.root.typ), verdict.Pointer{Object: x.id}
	} else {
		b.Value = s.value(s.assemble(o.Type, o.Leaves), o.Type, "")
	}
	return s.format(b.Value, b.Type), b
}
