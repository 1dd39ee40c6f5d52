package differential

import (
	"fmt"
	"slices"

	. "github.com/reachvet/reachvet/internal/trust/differential/oracle"
)

// A shape is a node type.
type shape struct {
	fields, edges []Field
	invariant     string
	weight        int

	imported     bool   // it is declared in package model
	typeArgument string // of a generic one: a type, or T if the programs are generic too
}

var shapes = []shape{
	{fields: []Field{Next}, edges: []Field{Next}, weight: 7},
	{fields: []Field{Next, Alt}, edges: []Field{Next, Alt}, weight: 5},
	{fields: []Field{Next, Alt}, edges: []Field{Next}, weight: 2},
	{fields: []Field{Kids}, edges: []Field{Kids}, weight: 4},
	{fields: []Field{Peers}, edges: []Field{Peers}, weight: 2},
	{fields: []Field{Named}, edges: []Field{Named}, weight: 1},
	{fields: []Field{Next, Kids}, edges: []Field{Next, Kids}, weight: 1},
	{fields: []Field{Next}, edges: []Field{Next}, invariant: "acyclic()", weight: 1},
	{fields: []Field{Next, Alt}, edges: []Field{Next, Alt}, invariant: "acyclic() && unshared()", weight: 1},
	{fields: []Field{Next, Alt}, edges: []Field{Next}, invariant: mirrored, weight: 1},
	{fields: []Field{Kids}, edges: []Field{Kids}, invariant: "acyclic()", weight: 1},
}

// widerShapes have integers, and more often an invariant.
var widerShapes = append([]shape{
	{fields: []Field{Next, Num}, edges: []Field{Next}, weight: 7},
	{fields: []Field{Num, Kids}, edges: []Field{Kids}, weight: 3},
	{fields: []Field{Next, Num}, edges: []Field{Next}, invariant: "self.Num > 0", weight: 3},
	{fields: []Field{Next, Num}, edges: []Field{Next}, invariant: "self.Next != nil ==> self.Next.Num < self.Num", weight: 2},
	{fields: []Field{Num, Kids}, edges: []Field{Kids}, invariant: "self.Num == len(self.Kids)", weight: 1},
	{fields: []Field{Next}, edges: []Field{Next}, invariant: "acyclic()", weight: 2},
	{fields: []Field{Kids}, edges: []Field{Kids}, invariant: "acyclic()", weight: 1},
}, shapes...)

func (g *generator) nodeType() *shape {
	choices := shapes
	if g.wide {
		choices = widerShapes
	}
	var weighted []shape
	for _, s := range choices {
		weighted = append(weighted, slices.Repeat([]shape{s}, s.weight)...)
	}
	s := pick(g.Rand, weighted)
	if g.wide {
		s.imported, s.typeArgument = g.chance(25), pick(g.Rand, []string{"", "", "", "", "", "", "T", "string"})
	}
	return &s
}

// links returns the fields that hold nodes.
func (s *shape) links() []Field {
	return slices.DeleteFunc(slices.Clone(s.fields), func(f Field) bool { return f == Num })
}

var fieldTypes = map[Field]string{
	Next: "*Node", Alt: "*Node", Num: "int", Kids: "[]*Node", Peers: "map[*Node]bool", Named: "map[int]*Node",
}

// declaration returns the node type as the verifier sees it.
func (s *shape) declaration() string {
	text := fmt.Sprintf("//reach:edges %s\n", join(s.edges, " "))
	if s.invariant != "" {
		text += fmt.Sprintf("//reach:invariant %s\n", s.invariant)
	}
	text += "type Node struct {\n"
	for _, f := range s.fields {
		text += fmt.Sprintf("%s %s\n", f, fieldTypes[f])
	}
	if s.typeArgument == "" {
		return text + "}\n"
	}
	return (&shape{typeArgument: "T"}).instantiate(text + "Payload T\n}\n")
}
