package execute

import (
	"go/ast"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
	"github.com/reachvet/reachvet/ssaenc/internal/memory"
)

// sortByMethods lowers sort.Sort, if it is given a slice whose Swap is the usual one and whose Len and Less are harmless.
func (c *call) sortByMethods() (modelled bool) {
	boxed := c.args[0].(memory.Iface)
	s, ok := boxed.Dynamic.(memory.Slice)
	if !ok || gotype.Named(boxed.Typ) == nil {
		return false
	}
	for method := range gotype.Named(boxed.Typ).Methods() {
		fn := c.SSA.FuncValue(method.Origin())
		switch method.Name() {
		case "Swap":
			modelled = swapsElements(fn)
		case "Len", "Less":
			ok = ok && c.tellsOnlyByResult(c.EffectsOf(fn))
		}
	}
	if modelled = modelled && ok; modelled {
		c.permute(gotype.Elem(boxed.Typ), s)
	}
	return modelled
}

// swapsElements reports whether the body of the method fn is s[i], s[j] = s[j], s[i], for its receiver and parameters.
func swapsElements(fn *ssa.Function) bool {
	decl, ok := fn.Syntax().(*ast.FuncDecl)
	if !ok || decl.Body == nil || len(decl.Body.List) != 1 {
		return false
	}
	swap, ok := decl.Body.List[0].(*ast.AssignStmt)
	if !ok || swap.Tok != token.ASSIGN || len(swap.Lhs) != 2 || len(swap.Rhs) != 2 {
		return false
	}
	at := func(e ast.Expr, param int) bool {
		return types.ExprString(e) == fn.Params[0].Name()+"["+fn.Params[param].Name()+"]"
	}
	swaps := func(i, j int) bool {
		return at(swap.Lhs[0], i) && at(swap.Lhs[1], j) && at(swap.Rhs[0], j) && at(swap.Rhs[1], i)
	}
	return swaps(1, 2) || swaps(2, 1)
}
