package axioms_test

import (
	"fmt"

	"github.com/reachvet/reachvet/axioms"
	"github.com/reachvet/reachvet/internal/logic"
)

// The paths after a.next = b are a formula in the paths that do not use a.next.
func ExampleLink() {
	var sig logic.Signature
	node := sig.Sort("Node")
	next := sig.Func("next", []*logic.Sort{node}, node)
	rest := sig.Func("p", []*logic.Sort{node, node}, logic.Bool)
	g := axioms.Graph{
		Sort:  node,
		Has:   logic.NotNil,
		Slots: []axioms.Slot{func(x *logic.Term, s axioms.Set) *logic.Term { return s(next.At(x)) }},
	}

	path := axioms.Link(g, func(x, y *logic.Term) *logic.Term { return rest.At(x, y) }, sig.Const("a", node), 0)
	var printer logic.Printer
	fmt.Println(printer.Format(path(sig.Const("x", node), sig.Const("y", node))))
	// Output:
	// (p#0(x#0, y#0) || (p#0(x#0, a#0) && !(a#0 == nil) && p#0(next#0(a#0), y#0)))
}
