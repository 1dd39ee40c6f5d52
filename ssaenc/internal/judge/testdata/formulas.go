// Package formulas builds heaps. Each postcondition has the truth that its function's name begins with.
package formulas

//reach:define last(n *Node) = n != nil && len(n.kids) == 0

//reach:edges kids
type Node struct {
	kids  []*Node
	up    *Node
	named map[string]*Node
	out   []*Arc
	pair  [2]*Node
	key   int
}

type Arc struct{ to *Node }

type Expr interface{ eval() }

//reach:edges left
type Neg struct{ left Expr }

//reach:edges
type Leaf struct{ n uint8 }

func (*Neg) eval()  {}
func (*Leaf) eval() {}

var root = &Node{key: 1}

func link(edges ...int) (a, b, c, d *Node) {
	n := []*Node{{}, {}, {}, {}}
	for ; len(edges) > 0; edges = edges[2:] {
		n[edges[0]].kids = append(n[edges[0]].kids, n[edges[1]])
	}
	return n[0], n[1], n[2], n[3]
}

//reach:ensures acyclic() && path(a, d) && path(d, d) && edge(a, b) && reach(b) == {b, d, nil} && last(d)
//reach:ensures closed({b, d}) && convex({a, b}) && unshared({a, b, c}) && zopg({a, b}) && ring({})
//reach:ensures path({a, b}, a, d) && elems(a.kids) == {b, c} && footprint - reach(a) == {root}
//reach:ensures disjoint({a}, reach(b)) && subset(reach(b) & reach(c), {d}) && reach(nil) == {}
//reach:ensures forall x in reach(a) :: fresh(x) && path(x, d)
//reach:ensures exists x, y *Node :: x != y && edge(x, d) && edge(y, d)
func TrueOfDiamond() (a, b, c, d *Node) { return link(0, 1, 0, 2, 1, 3, 2, 3) }

//reach:ensures zopg()
//reach:ensures unshared()
//reach:ensures convex({a, d})
//reach:ensures closed({a, b, c})
//reach:ensures path({a}, a, d)
//reach:ensures path(nil, nil)
//reach:ensures edge(a, d)
//reach:ensures ring({d})
//reach:ensures forall x *Node :: fresh(x)
//reach:ensures a.up != nil && a.up.key == 0
func FalseOfDiamond() (a, b, c, d *Node) { return link(0, 1, 0, 2, 1, 3, 2, 3) }

//reach:ensures ring({a, b, c}) && ring({d}) && zopg() && acyclic({root}) && unshared({a, b, c})
func TrueOfRing() (a, b, c, d *Node) { return link(0, 1, 1, 2, 2, 0, 2, 3, 3, 3) }

//reach:ensures zopg()
//reach:ensures ring({a, b, c})
//reach:ensures acyclic({b})
//reach:ensures unshared({c, d})
func FalseOfTwoCycles() (a, b, c, d *Node) { return link(0, 1, 1, 0, 0, 2, 2, 0, 2, 3, 2, 3) }

//reach:ensures path[named, out.to, pair](a, d) && !path[named, pair](a, d) && acyclic[up]() && "b" in a.named && a.named["c"] == nil
//reach:ensures forall k string :: k in a.named ==> a.named[k] == b
//reach:ensures exists k string :: k > "b" && k !in a.named
//reach:ensures forall i int :: 0 <= i && i < len(c.pair) ==> c.pair[1 - i] != c
//reach:ensures exists i, j int :: 40 < i && i < j && j < 43
func TrueOfOtherFields() (a, b, c, d *Node) {
	a, b, c, d = link()
	a.named, b.out, c.pair[1] = map[string]*Node{"b": b}, []*Arc{nil, {c}}, d
	return
}

//reach:ensures old(root.key) == 1 && root.key == 2 && old(reach(root)) == {root} && reach(root) != {root} && old(footprint) == {root}
//reach:ensures old(len(root.named)) == 0 && fresh(root.kids[0]) && !fresh(root) && max(root.key, 3) == 3
func TrueOfChange() {
	root.key, root.kids, root.named = 2, []*Node{{}}, map[string]*Node{"": nil}
}

//reach:ensures path(result, leaf) && acyclic(reach(result)) && leaf.n + 1 == 0 && int(leaf.n) + 1 == 256
//reach:ensures forall n *Neg :: n.left != nil
//reach:ensures exists e Expr :: e != result && edge(e, leaf)
func TrueOfMembers() (result Expr, leaf *Leaf) {
	leaf = &Leaf{255}
	return &Neg{&Neg{leaf}}, leaf
}

//reach:ensures root.up.key == 0
//reach:ensures root.kids[0] == nil || root.key == 0
//reach:ensures forall i int :: i * i != 1369
//reach:ensures forall x *Node :: x.up.key == 0
//reach:ensures old(result.key) == 0
func OpenOfUnknowns() *Node { return new(Node) }
