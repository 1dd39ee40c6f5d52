package annot

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"
)

// callee returns the function or method that a call names, or nil, and its type arguments.
func (r *reader) callee(call *ast.CallExpr) (*types.Func, []types.Type) {
	fun := ast.Unparen(call.Fun)
	switch x := fun.(type) {
	case *ast.IndexExpr:
		fun = ast.Unparen(x.X)
	case *ast.IndexListExpr:
		fun = ast.Unparen(x.X)
	}
	if selector, ok := fun.(*ast.SelectorExpr); ok {
		fun = selector.Sel
	}
	id, _ := fun.(*ast.Ident)
	fn, ok := r.info.Uses[id].(*types.Func)
	if !ok {
		return nil, nil
	}
	var args []types.Type
	if recv := receiverOf(fn); recv != nil {
		args = typeArgs(recv)
	}
	return fn.Origin(), slices.AppendSeq(args, r.info.Instances[id].TypeArgs.Types())
}

func (r *reader) contractOf(fn *types.Func) *Func {
	switch {
	case fn == nil || fn.Pkg() == nil:
		return nil
	case fn.Pkg() == r.pkg:
		return r.out.Funcs[fn]
	}
	if imported := r.imported(fn.Pkg().Path()); imported != nil {
		return imported.Funcs[fn]
	}
	return nil
}

// A ghostArgument is one assignment of a with directive.
type ghostArgument struct {
	assignment
	d    *directive
	used bool
}

// passGhosts gives ghost arguments to the calls of one statement.
func (b bodyChecker) passGhosts(calls []*ast.CallExpr, withs []*directive, e env) {
	var given []*ghostArgument
	complete := true
	for _, d := range withs {
		complete = b.try(d, func() {
			for _, a := range parse(d).args {
				if slices.ContainsFunc(given, func(g *ghostArgument) bool { return g.name.text == a.name.text }) {
					panic(d.failureAt(a.name.span, "%s is given twice", a.name.text))
				}
				given = append(given, &ghostArgument{assignment: a, d: d})
			}
		}) && complete
	}
	if !complete {
		return
	}
	var ghosts []string
	for _, call := range calls {
		fn, args := b.callee(call)
		callee := b.contractOf(fn)
		if callee == nil {
			continue
		}
		// The ghosts of a contract with an error may not all be known.
		complete = complete && (!callee.Invalid || callee == b.f.Func)
		for _, ghost := range callee.Ghosts {
			ghosts = append(ghosts, ghost.Name)
		}
		if len(callee.Ghosts) > 0 {
			b.passTo(call, callee, args, given, e)
		}
	}
	for _, a := range given {
		if a.used || !complete {
			continue
		}
		b.try(a.d, func() {
			if len(ghosts) == 0 {
				a.d.reject("the statement below //reach:with calls no function that has ghost parameters")
			}
			f := a.d.failureAt(a.name.span, "the function called below has no ghost parameter %s", a.name.text)
			f.err.suggest(a.name.text, ghosts)
			panic(f)
		})
		if len(ghosts) == 0 {
			return
		}
	}
}

func (b bodyChecker) passTo(call *ast.CallExpr, callee *Func, typeArgs []types.Type, given []*ghostArgument, e env) {
	instantiation := map[*types.TypeParam]types.Type{}
	for i, param := range typeParamsOf(callee.Object) {
		if i < len(typeArgs) {
			instantiation[param] = typeArgs[i]
		}
	}
	var values []Expr
	for _, ghost := range callee.Ghosts {
		want := substitute(ghost.Type, instantiation)
		if i := slices.IndexFunc(given, func(a *ghostArgument) bool { return a.name.text == ghost.Name }); i >= 0 {
			a := given[i]
			a.used = true
			b.try(a.d, func() { values = append(values, b.checker(a.d, e).as(a.value, want)) })
			continue
		}
		value, problem := b.inherit(ghost.Name, want, e)
		switch {
		case value != nil:
			values = append(values, value)
		case problem != "" && b.f.Trusted == "": // the body of a trusted function is not looked at
			b.f.Invalid = true
			b.report(Error{Pos: call.Pos(), End: call.End(), Message: fmt.Sprintf(
				"%s needs its ghost parameter %s %s, %s; write //reach:with %s = ... above the statement",
				callee.Object.Name(), ghost.Name, b.describe(want), problem, ghost.Name)})
		}
	}
	if len(values) == len(callee.Ghosts) {
		b.f.Body.With[call] = values
	}
}

// inherit returns the caller's ghost or let that stands in for an argument left out, or why none does.
func (b bodyChecker) inherit(name string, want types.Type, e env) (value Expr, problem string) {
	own := e.binding(name)
	switch {
	case own == nil:
		return nil, "and there is no ghost or let of that name here"
	case own.Type == nil:
		return nil, ""
	}
	if value = b.assign(&Bound{Source{own.Type, name}, own.Var}, want); value == nil {
		return nil, "and the one of that name here has type " + b.describe(own.Type)
	}
	return value, ""
}
