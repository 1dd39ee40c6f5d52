package imported

import (
	"go/ast"
	"go/token"
	"go/types"
)

// A Body is a function of another package as a plain function, alone in its package. A receiver is its first
// parameter. It declares no type parameters, and is written in terms of those of the real function.
type Body struct {
	Pkg  *types.Package
	File *ast.File
	Info *types.Info
	Func *types.Func
}

// Suffix ends the name of each Body, so that a call of the real function is not taken for one of the Body.
const Suffix = "·body"

// Body returns the body of a function or method, or nil if it has none or that is not at hand.
func (r *Reader) Body(fn *types.Func) *Body {
	l, sig := r.library(fn.Pkg().Path()), fn.Signature()
	d := l.declarationOf(fn)
	if d == nil || d.Decl.(*ast.FuncDecl).Body == nil {
		return nil
	}
	decl, u := d.Decl.(*ast.FuncDecl), r.newUnit(l)
	bind := func(name string, t types.Type) { u.scope[name] = types.NewTypeName(token.NoPos, fn.Pkg(), name, t) }
	params := &ast.FieldList{Opening: decl.Type.Params.Opening, Closing: decl.Type.Params.Closing}
	var names []ast.Expr
	typeParams := sig.TypeParams()
	if decl.Recv != nil {
		_, names = receiver(decl)
		typeParams = sig.RecvTypeParams()
		bind("receiver"+Suffix, sig.Recv().Type())
		params.List = []*ast.Field{{Names: decl.Recv.List[0].Names, Type: &ast.Ident{Name: "receiver" + Suffix, NamePos: decl.Recv.Pos()}}}
	} else if decl.Type.TypeParams != nil {
		for _, field := range decl.Type.TypeParams.List {
			for _, name := range field.Names {
				names = append(names, name)
			}
		}
	}
	if len(names) != typeParams.Len() {
		return nil
	}
	for i, e := range names {
		if name := types.ExprString(e); name != "_" {
			bind(name, typeParams.At(i))
		}
	}
	params.List = append(params.List, decl.Type.Params.List...)
	for i, field := range params.List {
		if len(field.Names) == 0 {
			params.List[i] = &ast.Field{Names: []*ast.Ident{{Name: "_", NamePos: field.Type.Pos()}}, Type: field.Type}
		}
	}
	name := &ast.Ident{Name: fn.Name() + Suffix, NamePos: decl.Name.Pos()}
	u.add(&ast.FuncDecl{Name: name, Type: &ast.FuncType{Func: decl.Type.Func, Params: params, Results: decl.Type.Results}, Body: decl.Body}, d.file)
	pkg, info, ok := u.check()
	for !ok && nameFields(decl.Body, info) {
		pkg, info, ok = u.check()
	}
	if !ok {
		return nil
	}
	return &Body{pkg, u.files[0], info, info.Defs[name].(*types.Func)}
}

func (l *library) declarationOf(fn *types.Func) *declaration {
	recv := fn.Signature().Recv()
	if recv == nil {
		if d := l.find(fn.Name()); d != nil {
			if _, ok := d.Decl.(*ast.FuncDecl); ok {
				return d
			}
		}
		return nil
	}
	t := types.Unalias(recv.Type())
	if pointer, ok := t.(*types.Pointer); ok {
		t = types.Unalias(pointer.Elem())
	}
	if named, ok := t.(*types.Named); ok {
		for _, d := range l.methodsOf(named.Obj().Name()) {
			if d.Decl.(*ast.FuncDecl).Name.Name == fn.Name() {
				return d
			}
		}
	}
	return nil
}

// nameFields gives keys to the struct literals that have none, and reports whether there were any.
// Without keys, go/types lets only the very package that declares an unexported field set it.
func nameFields(body *ast.BlockStmt, info *types.Info) (changed bool) {
	ast.Inspect(body, func(n ast.Node) bool {
		literal, ok := n.(*ast.CompositeLit)
		if !ok || info.TypeOf(literal) == nil {
			return true
		}
		t := info.TypeOf(literal).Underlying()
		if pointer, ok := t.(*types.Pointer); ok {
			t = pointer.Elem().Underlying()
		}
		if fields, ok := t.(*types.Struct); ok && len(literal.Elts) == fields.NumFields() {
			for i, e := range literal.Elts {
				if _, keyed := e.(*ast.KeyValueExpr); !keyed {
					literal.Elts[i] = &ast.KeyValueExpr{Key: &ast.Ident{Name: fields.Field(i).Name(), NamePos: e.Pos()}, Colon: e.Pos(), Value: e}
					changed = true
				}
			}
		}
		return true
	})
	return changed
}

// IsAssembly reports whether the declaration of fn is at hand, and has no body.
func (r *Reader) IsAssembly(fn *types.Func) bool {
	d := r.library(fn.Pkg().Path()).declarationOf(fn)
	return d != nil && d.Decl.(*ast.FuncDecl).Body == nil
}
