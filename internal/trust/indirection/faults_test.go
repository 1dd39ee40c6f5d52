package indirection

// A fault is a function Entry(a, b *Node) with one write that breaks what Entry is held to.
// In all its texts, «x¦y» is x in the false program and y in the harmless twin.
type fault struct {
	name string
	// declarations has the type Node. If imported is set they are in a package of their own, model.
	declarations   string
	imported       bool
	contract       string // the directives of Entry, one on each line, without their prefix
	prelude, write string // its body

	// operation is the same write for code that cannot name Node. It gets the operands as a and b,
	// and element as T.
	operation         operation
	element, operands string

	// setup turns two zero nodes, a and b, into an input that Entry must accept. After the call, broken is true.
	setup, broken string
}

// An operation is a write in terms of two variables, a and b, and a type T.
type operation struct {
	a, b            string // their types
	write, contract string
}

var (
	store        = operation{"*T", "T", "*a = b", "requires a != nil\nensures *a == b"}
	setElement   = operation{"[]T", "T", "a[0] = b", "requires len(a) > 0\nensures a[0] == b"}
	setEntry     = operation{"map[int]T", "T", "a[0] = b", "ensures a[0] == b"}
	extend       = operation{"*[]T", "T", "*a = append(*a, b)", "requires a != nil\nensures len(*a) > 0"}
	allocate     = operation{"**T", "*T", "*a = «new(T)¦b»", "requires a != nil"}
	allocateMany = operation{"*[]T", "T", "*a = make([]T, «1¦0»)", "requires a != nil"}
	apply        = operation{"func(T)", "T", "a(b)", "ensures true"}
)

func acyclic(field, fieldType string) string {
	return "//reach:edges " + field + "\n//reach:invariant acyclic()\ntype Node struct{ " + field + " " + fieldType + " }"
}

const (
	positive = "//reach:invariant self.count > 0\ntype Node struct {\ncount int\nspare *Node\n}"
	list     = "//reach:edges next\ntype Node struct {\nnext *Node\ncount int\n}"
	distinct = "requires a != nil && b != nil && a != b\n"
)

var faults = []*fault{
	{
		name: "pointer", declarations: acyclic("next", "*Node"), write: "a.next = «b¦nil»",
		operation: store, element: "*Node", operands: "&a.next, «b¦nil»",
		setup: "b.next = a", broken: "a.next == b && b.next == a",
	},
	{
		name: "imported-pointer", declarations: acyclic("Next", "*Node"), imported: true, write: "a.Next = «b¦nil»",
		operation: store, element: "*Node", operands: "&a.Next, «b¦nil»",
		setup: "b.Next = a", broken: "a.Next == b && b.Next == a",
	},
	{
		name: "embedded-pointer", declarations: "type link struct{ next *Node }\n\n//reach:edges next\n//reach:invariant acyclic()\ntype Node struct{ link }",
		write:     "a.link = link{«b¦nil»}",
		operation: store, element: "link", operands: "&a.link, link{«b¦nil»}",
		setup: "b.next = a", broken: "a.next == b && b.next == a",
	},
	{
		name: "generic-pointer", declarations: "//reach:edges next\n//reach:invariant acyclic()\ntype Cell[V any] struct{ next *Cell[V] }\n\ntype Node = Cell[string]",
		write:     "a.next = «b¦nil»",
		operation: store, element: "*Node", operands: "&a.next, «b¦nil»",
		setup: "b.next = a", broken: "a.next == b && b.next == a",
	},
	{
		name: "element", declarations: acyclic("kids", "[]*Node"), write: "a.kids[0] = «a¦nil»",
		operation: setElement, element: "*Node", operands: "a.kids, «a¦nil»",
		setup: "a.kids = []*Node{b}", broken: "a.kids[0] == a",
	},
	{
		name: "append", declarations: acyclic("Kids", "[]*Node"), write: "a.Kids = append(a.Kids, «b¦nil»)",
		operation: extend, element: "*Node", operands: "&a.Kids, «b¦nil»",
		setup: "b.Kids = []*Node{a}", broken: "a.Kids[0] == b && b.Kids[0] == a",
	},
	{
		name: "map", declarations: acyclic("named", "map[int]*Node"), write: "a.named[0] = «a¦nil»",
		operation: setEntry, element: "*Node", operands: "a.named, «a¦nil»",
		setup: "a.named = map[int]*Node{}", broken: "a.named[0] == a",
	},
	{
		name: "integer", declarations: positive, write: "a.count = «0¦2»",
		operation: store, element: "int", operands: "&a.count, «0¦2»",
		setup: "a.count, b.count = 1, 1", broken: "a.count <= 0",
	},
	{
		name: "exported-integer", declarations: "//reach:invariant self.Count > 0\ntype Node struct{ Count int }", write: "a.Count = «0¦2»",
		operation: store, element: "int", operands: "&a.Count, «0¦2»",
		setup: "a.Count, b.Count = 1, 1", broken: "a.Count <= 0",
	},
	{
		name: "field-pointer", declarations: positive + "\n\nfunc (n *Node) counter() *int { return &n.count }", write: "*a.counter() = «0¦2»",
		operation: store, element: "int", operands: "a.counter(), «0¦2»",
		setup: "a.count, b.count = 1, 1", broken: "a.count <= 0",
	},
	{
		name: "variable", declarations: "type Node struct{ count int }\n\nvar limit = 1",
		contract: "preserves limit > 0", write: "limit = «0¦2»",
		operation: store, element: "int", operands: "&limit, «0¦2»",
		broken: "limit <= 0",
	},
	{
		name: "allocation", declarations: positive, write: "a.spare = «new(Node)¦b»",
		operation: allocate, element: "Node", operands: "&a.spare, b",
		setup: "a.count, b.count = 1, 1", broken: "a.spare.count <= 0",
	},
	{
		name: "make", declarations: "//reach:invariant self.count > 0\ntype Item struct{ count int }\n\ntype Node struct{ items []Item }",
		write:     "a.items = make([]Item, «1¦0»)",
		operation: allocateMany, element: "Item", operands: "&a.items, Item{1}",
		broken: "len(a.items) > 0 && a.items[0].count <= 0",
	},
	{
		name: "new-node", declarations: list,
		contract: distinct + "ensures b.next != nil && b.next.count > 0", prelude: "a = &Node{count: 1}\nb.next = a\n", write: "a.count = «0¦2»",
		operation: store, element: "int", operands: "&a.count, «0¦2»",
		broken: "b.next.count <= 0",
	},
	{
		name: "postcondition", declarations: list,
		contract: distinct + "requires !path(b, a)\npreserves acyclic()", write: "«b.next = a¦a.next = b»",
		operation: store, element: "*Node", operands: "«&b.next, a¦&a.next, b»",
		setup: "a.next = b", broken: "a.next == b && b.next == a",
	},
	{
		name: "frame", declarations: list,
		contract: distinct + "ensures b.count == old(b.count)", write: "«b¦a».count = 1",
		operation: store, element: "int", operands: "&«b¦a».count, 1",
		broken: "b.count != 0",
	},
	{
		name: "footprint", declarations: list,
		contract: "footprint {a}\n" + distinct, write: "«b¦a».next = a",
		operation: store, element: "*Node", operands: "&«b¦a».next, a",
		broken: "b.next != nil",
	},
	{
		name: "precondition", declarations: "type Node struct{ count int }\n\nvar size = 1\n\n//reach:requires k > 0\nfunc resize(k int) { size = k }",
		contract: "ensures true", write: "resize(«0¦2»)",
		operation: apply, element: "int", operands: "resize, «0¦2»",
		broken: "size <= 0",
	},
}
