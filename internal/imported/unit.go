package imported

import (
	"errors"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strconv"
	"strings"
)

// A unit is some declarations of one library that are type-checked together.
type unit struct {
	*Reader
	lib   *library
	files []*ast.File
	// declaring holds the declarations that are in the unit. It is nil if the unit is a function body.
	declaring map[*declaration]bool
	scope     map[string]types.Object
	imports   map[string]*types.Package
}

func (r *Reader) newUnit(l *library) *unit {
	return &unit{Reader: r, lib: l, scope: map[string]types.Object{}, imports: map[string]*types.Package{}}
}

// include adds a declaration, without what does not bear on the types of its names.
func (u *unit) include(d *declaration) {
	if u.declaring[d] {
		return
	}
	u.declaring[d] = true
	switch decl := d.Decl.(type) {
	case *ast.FuncDecl:
		u.add(&ast.FuncDecl{Recv: decl.Recv, Name: decl.Name, Type: decl.Type}, d.file)
	case *ast.GenDecl:
		group := &ast.GenDecl{Tok: decl.Tok, TokPos: decl.TokPos}
		for _, spec := range decl.Specs {
			if value, ok := spec.(*ast.ValueSpec); ok {
				spec = u.withoutKnown(value, decl.Tok)
			} else if t := spec.(*ast.TypeSpec); !t.Assign.IsValid() {
				for _, method := range u.lib.methodsOf(t.Name.Name) {
					u.include(method)
				}
			}
			group.Specs = append(group.Specs, spec)
		}
		u.add(group, d.file)
	}
}

// withoutKnown returns spec with a blank for each name that has an object, and no more of its values than is needed.
func (u *unit) withoutKnown(spec *ast.ValueSpec, keyword token.Token) *ast.ValueSpec {
	brief := &ast.ValueSpec{Names: slices.Clone(spec.Names), Type: spec.Type}
	for i, name := range brief.Names {
		if u.lib.known(name.Name) != nil {
			brief.Names[i] = &ast.Ident{Name: "_", NamePos: name.NamePos}
		}
	}
	if keyword == token.CONST || spec.Type == nil {
		for _, v := range spec.Values {
			brief.Values = append(brief.Values, withoutElements(v))
		}
	}
	return brief
}

func withoutElements(e ast.Expr) ast.Expr {
	switch e := e.(type) {
	case *ast.UnaryExpr:
		return &ast.UnaryExpr{OpPos: e.OpPos, Op: e.Op, X: withoutElements(e.X)}
	case *ast.CompositeLit:
		if !strings.HasPrefix(types.ExprString(e.Type), "[...]") {
			return &ast.CompositeLit{Type: e.Type, Lbrace: e.Lbrace, Rbrace: e.Rbrace}
		}
	}
	return e
}

// add puts decl in a file of its own, and finds what it may name.
func (u *unit) add(decl ast.Decl, from *ast.File) {
	imports := &ast.GenDecl{Tok: token.IMPORT}
	f := &ast.File{
		Package: from.Package, Name: from.Name, FileStart: from.FileStart, FileEnd: from.FileEnd, GoVersion: from.GoVersion,
		Decls: []ast.Decl{imports, decl},
	}
	u.files = append(u.files, f)
	var visit func(n ast.Node) bool
	visit = func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.Field:
			ast.Inspect(n.Type, visit)
		case *ast.FuncDecl:
			if n.Recv != nil {
				ast.Inspect(n.Recv, visit)
			}
			if ast.Inspect(n.Type, visit); n.Body != nil {
				ast.Inspect(n.Body, visit)
			}
		case *ast.BlockStmt:
			return u.declaring == nil
		case *ast.SelectorExpr:
			if x, ok := n.X.(*ast.Ident); !ok || !u.useImport(from, imports, x.Name, n.Sel.Name) {
				ast.Inspect(n.X, visit)
			}
		case *ast.Ident:
			u.use(from, n.Name)
		default:
			return true
		}
		return false
	}
	ast.Inspect(decl, visit)
}

// use makes sure that a name which may be a package-level one is in scope.
func (u *unit) use(from *ast.File, name string) {
	if u.scope[name] != nil || name == "_" {
		return
	}
	obj := u.lib.known(name)
	switch _, predeclared := types.Universe.Lookup(name).(*types.TypeName); {
	case obj != nil:
	case predeclared && u.lib.standard:
		return // the standard library hides none, and to look would mean to parse all of it
	case u.declaring == nil:
		obj = u.Lookup(u.lib.Path, name)
	case u.lib.find(name) != nil:
		u.include(u.lib.find(name))
	}
	if obj == nil && u.declaring == nil && u.lib.find(name) != nil {
		obj = types.NewVar(token.NoPos, nil, name, types.Typ[types.Invalid]) // lest a predeclared name take its place
	}
	for _, spec := range from.Imports {
		if obj == nil && spec.Name != nil && spec.Name.Name == "." && token.IsExported(name) {
			obj = u.Lookup(u.lib.importPath(spec), name)
		}
	}
	if obj != nil {
		u.scope[name] = obj
	}
}

// useImport imports the package that a file calls qualifier, with one name in it, and reports whether there is one.
func (u *unit) useImport(from *ast.File, imports *ast.GenDecl, qualifier, name string) bool {
	for _, spec := range from.Imports {
		l := u.library(u.lib.importPath(spec))
		if spec.Name == nil && l.Name != qualifier || spec.Name != nil && spec.Name.Name != qualifier {
			continue
		}
		if !slices.ContainsFunc(imports.Specs, func(s ast.Spec) bool { return s.(*ast.ImportSpec).Name.Name == qualifier }) {
			imports.Specs = append(imports.Specs, &ast.ImportSpec{
				Name: &ast.Ident{Name: qualifier, NamePos: spec.Pos()},
				Path: &ast.BasicLit{Kind: token.STRING, Value: strconv.Quote(l.Path), ValuePos: spec.Path.Pos()},
			})
		}
		if l.Path == "unsafe" {
			return true
		}
		if u.imports[l.Path] == nil {
			u.imports[l.Path] = types.NewPackage(l.Path, l.Name)
			u.imports[l.Path].MarkComplete()
		}
		if token.IsExported(name) {
			if obj := u.Lookup(l.Path, name); obj != nil {
				u.imports[l.Path].Scope().Insert(obj)
			}
		}
		return true
	}
	return false
}

func (l *library) importPath(spec *ast.ImportSpec) string {
	written, _ := strconv.Unquote(spec.Path.Value)
	if l.standard {
		return standardImport(written)
	}
	for _, pair := range l.Renamed {
		if pair[0] == written {
			return pair[1]
		}
	}
	return written
}

// Import implements types.Importer.
func (u *unit) Import(path string) (*types.Package, error) {
	if path == "unsafe" {
		return types.Unsafe, nil
	}
	return u.imports[path], nil
}

// check type-checks the unit.
func (u *unit) check() (pkg *types.Package, info *types.Info, ok bool) {
	pkg, info, ok = types.NewPackage(u.lib.Path, u.lib.Name), NewInfo(), !u.lib.lost
	for _, obj := range u.scope {
		pkg.Scope().Insert(obj)
	}
	config := &types.Config{Importer: u, Sizes: u.sizes, GoVersion: u.lib.GoVersion, IgnoreFuncBodies: u.declaring != nil}
	config.Error = func(err error) {
		e, _ := errors.AsType[types.Error](err)
		ok = ok && (e.Soft || u.declaring != nil && strings.Contains(e.Msg, "implicit assignment to unexported field"))
	}
	_ = types.NewChecker(config, u.fset, pkg, info).Files(u.files) // the first error has been seen above
	for _, obj := range info.Uses {
		if _, isVar := obj.(*types.Var); isVar && obj.Type() == types.Typ[types.Invalid] {
			ok = false
		}
	}
	return pkg, info, ok
}

// NewInfo returns a types.Info that records all that go/ssa needs.
func NewInfo() *types.Info {
	return &types.Info{
		Types:        map[ast.Expr]types.TypeAndValue{},
		Instances:    map[*ast.Ident]types.Instance{},
		Defs:         map[*ast.Ident]types.Object{},
		Uses:         map[*ast.Ident]types.Object{},
		Implicits:    map[ast.Node]types.Object{},
		Selections:   map[*ast.SelectorExpr]*types.Selection{},
		Scopes:       map[ast.Node]*types.Scope{},
		FileVersions: map[*ast.File]string{},
	}
}
