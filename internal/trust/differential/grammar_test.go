package differential

const mirrored = "forall x *Node :: x.Next != nil ==> x.Next.Alt == x"

// rules has the alternatives of each rule, by its name.
type rules map[string][]string

// The grammar of programs and contracts. In a rule, $name is any alternative of the rule of that
// name, drawn anew each time; one that is listed twice is twice as likely. These are drawn once for
// the alternative in which they stand:
//
//	$1 $2 $3   the parameters, in some order ($3 is $1 if there are two)
//	$v $w      two variables: parameters, and the locals or the result where those are in scope
//	$f $g      pointer fields
//	$s         the slice or map field
//	$l         a field list for a built-in, or nothing
//
// A name that ends in # is one of the companions, of which each program gets its own.
// An alternative that needs a field which the node type lacks is passed over.
var grammar = rules{
	"local": {"t", "u"},
	"node":  {"$v", "$v", "$v", "$1", "$v.$f", "$1.$f", "$1.$f", "$1.$f.$g", "$1.Kids[0]", "$v.Kids[len($v.Kids)-1]", "$1.Named[0]", "$v.Named[1]"},
	"value": {"$node", "$node", "$node", "$node", "$1", "$1", "nil", "$new"},
	"new": {
		"&Node{}", "&Node{$f: $node}", "&Node{Kids: []*Node{$1, $node}}", "&Node{Kids: slices.Clone($1.Kids)}",
		"&Node{Peers: map[*Node]bool{$1: true}}", "&Node{Named: map[int]*Node{0: $1}}", "&Node{Peers: maps.Clone($1.Peers)}",
	},
	"condition": {
		"$node != nil", "$node == nil", "$v != $w", "$node == $2", "$node != $2", "$1 != nil && $1.$f != nil", "$1 == nil || $1.$f == $2",
		"len($1.$s) > 0", "len($1.$s) == 1", "len($1.Kids) < cap($1.Kids)", "slices.Contains($1.Kids, $2)", "$1.Peers[$2]", "!$v.Peers[$w]",
	},

	"write": {
		"$1.$f = $2", "$1.$f = $value", "$1.$f = $value", "$v.$f = $value", "$1.$f.$g = $value", "$1.$f = $1.$f.$f", "$1.$f = nil",
		"$2.$f = $1.$f\n$1.$f = $2",
		"$1.$f = &Node{$f: $1.$f}",
		"$1.$f, $2.$g = $2.$g, $1.$f",
		"$1.$f, $1.$f.$g = $value, $value",
		"t, t.$f = $node, $value",
		"$1.Next, $2.Alt = $2, $1",
		"$1.Alt.Next = $1.Next\n$1.Next.Alt = $1.Alt",
		"t = $1.$f\n$1.$f = t.$g\nt.$g = $1",
		"{\np := &$1.$f\nif $condition {\np = &$v.$g\n}\n*p = $value\n}",
		"{\np, q := &$local, &$1.$f\nif $condition {\np, q = q, p\n}\n*p = *q\n}",
		"{\nn := *$1\n$1.$f = $value\n*$2 = n\n}",

		"$1.Kids = append($1.Kids, $2)", "$v.Kids = append($v.Kids, $value)", "$1.Kids = append($1.Kids, $2.Kids...)",
		"$1.Kids = append($1.Kids[:0], $value)", "$1.Kids = append($1.Kids[:0], $1.Kids[1:]...)",
		"$1.Kids = $1.Kids[1:]", "$1.Kids = $1.Kids[:len($1.Kids)-1]", "$1.Kids = $1.Kids[:0]", "$1.Kids = $1.Kids[:cap($1.Kids)]",
		"$1.Kids = $1.Kids[:1]", "$1.Kids[0] = $value", "$1.Kids[0], $2.Kids[1] = $2.Kids[1], $1.Kids[0]",
		"copy($1.Kids, $2.Kids)", "copy($1.Kids[1:], $1.Kids)", "$1.Kids = []*Node{$value, $2}", "$1.Kids = slices.Clone($2.Kids)",
		"$1.Kids = slices.Delete($1.Kids, 0, 1)", "$1.Kids = slices.Insert($1.Kids, 0, $2)", "slices.Reverse($1.Kids)",
		"{\ns := $1.Kids\n$1.Kids = s[1:]\ns[len(s)-1] = $value\n}",
		"_ = append($1.Kids[:1], $value)",
		"{\ns := append($1.Kids, $2)\ns[0] = $value\n}",
		"{\np := &$1.Kids[0]\n$1.Kids = append($1.Kids, $2)\n*p = $value\n}",

		"$1.Peers[$2] = true", "$v.Peers[$value] = true", "$1.Peers[$2] = false", "delete($1.Peers, $2)", "delete($v.Peers, $node)",
		"$1.Peers = map[*Node]bool{$value: true}", "maps.Copy($1.Peers, $2.Peers)",
		"{\npeers := $1.Peers\nif $condition {\npeers = $2.Peers\n}\npeers[$value] = true\n}",
		"$1.Named[0] = $value", "$v.Named[1] = $2", "delete($1.Named, 0)", "$1.Named[len($1.Named)] = $2", "maps.Copy($1.Named, $2.Named)",
		"$1.Named[0], $2.Named[1] = $2.Named[1], $1.Named[0]",

		"$1.$s = nil", "clear($1.$s)", "$1.$s, $2.$s = $2.$s, $1.$s", "$1.$s, $2.$s = nil, $1.$s", "$1.$s = $2.$s",
	},
	"step": {
		"$write", "$write", "$write", "$write", "$write", "$local = $value",
		"if $condition {\n$write\n}", "if $condition {\n$write\n} else {\n$step\n}", "if $condition {\nreturn $value\n}\n$write",
	},
	"statement": {
		"$step", "$step", "$step", "$step", "$step", "$step", "$step", "$step", "$step", "$step", "$step\n//assert",
		"$local = helper#($node, $node)",
		"defer func() {\n$write\n}()", "defer func(n *Node) {\nn.$f = $value\n}($node)", "func() {\n$write\n}()",
		"switch $1 {\ncase nil:\ncase $node:\n$write\ndefault:\n$write\n}",
	},
	"loop": {
		"t = $1\n//invariant\nfor t.$f != nil {\nt = t.$f\n}",
		"t = $1\n//invariant\nfor t != nil && t != $2 {\nu = t\nt = t.$f\n}",
		"t = $1\n//invariant\nfor t != nil {\nif $condition {\nbreak\n}\nu, t = t, t.$f\nu.$g = $value\n}",
		"t, u = $1, nil\n//invariant\nfor t != nil {\nt.$f, u, t = u, t, t.$f\n}",
		"//invariant\nfor $1.$f != nil {\n$1.$f = $1.$f.$g\n}",
		"{\np := &$1.$f\nfor *p != nil && *p != $2 {\np = &(*p).$f\n}\n*p = $value\n}",
		"for range 2 {\n$step\n}",
		"for _, t = range $1.Kids {\n$step\n}",
		"for i := range $1.Kids {\nif $1.Kids[i] == $2 {\n$1.Kids[i] = $value\n}\n}",
		"for i, n := range $1.Kids {\nif n == $2 {\n$1.Kids = append($1.Kids[:i], $1.Kids[i+1:]...)\nbreak\n}\n}",
		"//invariant\nfor len($1.Kids) > 0 {\nt, $1.Kids = $1.Kids[0], $1.Kids[1:]\n}",
		"for n := range $1.Peers {\ndelete($2.Peers, n)\n}",
		"for n := range maps.Clone($1.Peers) {\n$2.Peers[n] = true\n}",
		"for k, n := range $1.Named {\nif n == $2 {\ndelete($1.Named, k)\n}\n}",
	},
	"argument": {"$1", "$2", "$1", "$1.$f", "$1.Kids[0]"},

	"footprint": {"reach($1) + reach($2)", "reach($1) + reach($2)", "reach($1) + reach($2) + reach($3)", "{$1, $2, $3}", "reach($1) + {$2}", "reach$l($1) + {$2, $3}", "reach($1)"},
	// A repair must have a value on every heap.
	"repair": {
		"$1 != $2", "!path$l($1, $2)", "!path($1, $2)", "path$l($1, $2)", "!edge($1, $2)", "disjoint(reach($1), reach($2))", "acyclic$l()", "acyclic(reach($1))",
		"unshared$l()", "closed()", "closed({$1})", "ring$l(reach$l($1))", "forall x *Node :: !edge(x, $1)", "forall x *Node :: !edge$l(x, x)",
		"$1 != nil && $1.$f != nil", "$1 != nil && $1.$f == nil", "$1 != nil && $1.$f != $2", "$1 != nil && $1.$f in footprint",
		"$1 != nil && $1.$f != nil && $1.$f.$g != nil", "$1 != nil && $2 != nil && !path($1.$f, $2)",
		"$1 != nil && len($1.$s) != 0", "$1 != nil && len($1.$s) <= 1", "$1 in footprint",
	},
	"goal": {"acyclic$l()", "acyclic()", "unshared$l()", "zopg()", "closed()", "forall x *Node :: !edge$l(x, x)", mirrored},

	"term": {"$v", "$v", "$v", "$1", "$1.$f", "old($1.$f)", "$1.Kids[0]", "old($1.Named[0])"},
	"set": {
		"reach$l($v)", "reach$l($1)", "old(reach$l($1))", "old(reach($1))", "old(reach($1) + reach($2))", "old(reach($1)) + {$v}",
		"reach($v) - {$w}", "reach($1) & reach($2)", "{$v, $w}", "elems($1.$s)", "old(elems($1.$s))", "old(footprint)",
	},
	"atom": {
		"path$l($term, $term)", "path$l($v, $w)", "!path$l($v, $w)", "edge$l($v, $term)", "!edge$l($v, $term)", "$term == $term", "$term != $term",
		"$term == nil", "$term != nil", "$term in $set", "$term !in $set", "fresh($term)", "$set == $set", "subset($set, $set)", "disjoint($set, $set)",
		"acyclic$l()", "acyclic$l($set)", "closed$l($set)", "convex$l($set)", "ring$l($set)", "unshared$l()", "zopg$l()",
		"len($1.$s) <= old(len($1.$s))", "old(len($1.$s)) <= len($1.$s)",
	},
	"before": {"path$l($1, $2)", "!path$l($1, $2)", "$1 != $2", "$1 != nil", "acyclic$l()", "unshared$l()", "disjoint(reach($1), reach($2))", "edge($1, $2)"},
	"guess": {
		"$atom", "$atom", "$atom", "$atom || $atom", "old($before) ==> $atom", "old($before) ==> $atom", "$exact", "$exact",
		"old(acyclic$l()) ==> acyclic$l()", "old(unshared()) ==> unshared()", "old(zopg()) ==> zopg()", "old(ring(reach($1))) ==> ring(reach($v))",
		"path$l($1, $2) <==> old(path$l($1, $2))", "subset(reach$l($v), old(reach$l($1) + reach$l($2)))", "subset(old(reach$l($1)), reach$l($v) + reach$l($w))",
		"forall x, y in old(footprint) :: path$l(x, y) ==> old(path$l(x, y))",
		"forall x, y in old(footprint) :: old(path$l(x, y)) ==> path$l(x, y)",
		"forall x, y in old(footprint) :: old(!path$l(x, $1)) ==> (path$l(x, y) <==> old(path$l(x, y)))",
		"forall x, y in old(footprint) :: old(!path(x, $1) && !path(x, $2)) ==> (path(x, y) <==> old(path(x, y)))",
		"forall x, y *Node :: path$l(x, y) ==> fresh(x) || fresh(y) || old(path$l(x, y) || path$l(x, $1) && path$l($2, y))",
		"forall x in $set :: path$l(x, $v)", "forall x in $set :: !path$l($v, x)", "exists x in $set :: edge$l(x, $v)",
		"forall x *Node :: edge$l(x, $v) ==> x == $w || old(edge$l(x, $v))",
	},
	// These are what a caller needs to be told.
	"exact": {
		"forall x, y *Node :: path$l(x, y) <==> old(path$l(x, y) || path$l(x, $1) && path$l($2, y))",
		"forall x, y *Node :: edge$l(x, y) <==> old(edge$l(x, y)) || x == $1 && y == $2",
		"forall x, y *Node :: edge$l(x, y) ==> old(edge$l(x, y))",
		"forall x, y *Node :: x != $1 ==> (edge$l(x, y) <==> old(edge$l(x, y)))",
		"forall x, y in old(footprint) :: x != $1 && x != $2 ==> (edge(x, y) <==> old(edge(x, y)))",
		"forall x in old(footprint) - {$1} :: x.$f == old(x.$f)", "forall x in old(footprint) :: x.$f == old(x.$f)",
		"$1.$f == $2", "$1.$f == nil", "$1.$f == old($2.$g)", "result == $term", "footprint == old(footprint)",
		"elems($1.$s) == old(elems($1.$s)) + {$2}", "subset(elems($1.$s), old(elems($1.$s) + elems($2.$s)))",
	},
}
