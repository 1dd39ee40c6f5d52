package stdlib

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"

	"github.com/reachvet/reachvet/internal/suggest"
)

// nodeTypes maps each type that refers to itself to the fields through which it does.
type nodeTypes map[*types.TypeName][]string

// add finds the node types that pkg declares at package level, and returns them.
func (nodes nodeTypes) add(pkg *types.Package) (added []*types.TypeName) {
	for _, name := range pkg.Scope().Names() {
		object, ok := pkg.Scope().Lookup(name).(*types.TypeName)
		if !ok {
			continue
		}
		if named, ok := object.Type().(*types.Named); ok && !object.IsAlias() {
			if fields := suggest.EdgeFields(named); fields != nil {
				nodes[object], added = fields, append(added, object)
			}
		}
	}
	return added
}

// has reports whether t is a node type or a pointer to one.
func (nodes nodeTypes) has(t types.Type) bool {
	return t != nil && nodes[declaration(t)] != nil
}

func declaration(t types.Type) *types.TypeName {
	if pointer, ok := t.Underlying().(*types.Pointer); ok {
		t = pointer.Elem()
	}
	if named, ok := types.Unalias(t).(*types.Named); ok {
		return named.Obj()
	}
	return nil
}

// A writer is a function that makes a node, or assigns to a part of one. Its syntax says so, which
// keeps the count independent of the code under test.
type writer struct {
	name   string    // as in a contract file
	pos    token.Pos // of the name
	unsafe bool      // it names package unsafe, or handles an unsafe.Pointer
}

func (nodes nodeTypes) writers(pkg *packages.Package) (found []writer) {
	for _, file := range pkg.Syntax {
		for _, decl := range file.Decls {
			fn, ok := decl.(*ast.FuncDecl)
			if !ok || fn.Body == nil || fn.Name.Name == "_" {
				continue
			}
			w, writes := writer{name: fn.Name.Name, pos: fn.Name.Pos()}, false
			for n := range ast.Preorder(fn) {
				writes = writes || nodes.isWrite(pkg.TypesInfo, n)
				w.unsafe = w.unsafe || isUnsafe(pkg.TypesInfo, n)
			}
			if fn.Recv != nil {
				w.name = declaration(pkg.TypesInfo.TypeOf(fn.Recv.List[0].Type)).Name() + "." + w.name
			}
			if writes {
				found = append(found, w)
			}
		}
	}
	return found
}

func (nodes nodeTypes) isWrite(info *types.Info, n ast.Node) bool {
	inNode := func(e ast.Expr) bool { return nodes.encloses(info, e) }
	switch n := n.(type) {
	case *ast.AssignStmt:
		return slices.ContainsFunc(n.Lhs, inNode)
	case *ast.IncDecStmt:
		return inNode(n.X)
	case *ast.CompositeLit:
		return nodes.has(info.TypeOf(n))
	case *ast.CallExpr:
		name, _ := n.Fun.(*ast.Ident)
		if builtin, ok := info.Uses[name].(*types.Builtin); ok {
			switch builtin.Name() {
			case "clear", "copy", "delete":
				return inNode(n.Args[0])
			case "new":
				return nodes.has(info.TypeOf(n))
			}
		}
	}
	return false
}

// encloses reports whether e is a node, a field of one, or an element of such a field.
func (nodes nodeTypes) encloses(info *types.Info, e ast.Expr) bool {
	switch e := ast.Unparen(e).(type) {
	case *ast.StarExpr:
		return nodes.has(info.TypeOf(e.X))
	case *ast.IndexExpr:
		return nodes.encloses(info, e.X)
	case *ast.SliceExpr:
		return nodes.encloses(info, e.X)
	case *ast.SelectorExpr:
		s := info.Selections[e]
		return s != nil && (nodes.has(s.Recv()) || !s.Indirect() && nodes.encloses(info, e.X))
	}
	return false
}

func isUnsafe(info *types.Info, n ast.Node) bool {
	e, ok := n.(ast.Expr)
	if !ok {
		return false
	}
	if name, ok := e.(*ast.Ident); ok && info.Uses[name] != nil && info.Uses[name].Pkg() == types.Unsafe {
		return true
	}
	t := info.Types[e].Type
	return t != nil && t.Underlying() == types.Typ[types.UnsafePointer]
}

// A marking says what a generated contract file holds a package to.
type marking int

const (
	// eachWriter gives each writer a contract that says nothing, so that each is lowered on its own.
	eachWriter marking = iota
	// eachType gives each node type the invariant acyclic(), so that lowering starts at the functions
	// which that binds and follows their calls.
	eachType
)

func (nodes nodeTypes) contractFile(how marking, path string, own []*types.TypeName, writers []writer) string {
	var text strings.Builder
	fmt.Fprintf(&text, "package %q\n", path)
	for _, node := range own {
		fmt.Fprintf(&text, "\n//reach:edges %s\n", strings.Join(nodes[node], " "))
		if how == eachType {
			text.WriteString("//reach:invariant acyclic()\n")
		}
		fmt.Fprintf(&text, "type %s\n", node.Name())
	}
	for _, w := range writers {
		if how == eachWriter && w.name != "init" { // no header names an init
			fmt.Fprintf(&text, "\n//reach:ensures true\nfunc %s\n", w.name)
		}
	}
	return text.String()
}
