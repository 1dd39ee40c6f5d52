package mutation

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/reachvet/reachvet/internal/trust/scratch"
	"github.com/reachvet/reachvet/internal/verdict"
)

type mutant struct {
	change string // in words
	source string // of the whole file
	body   string
	answer *verdict.Function
}

type mutator struct {
	*scratch.Case
	mutants []*mutant
}

// mutantsOf returns the different mutants of a case that compile.
func mutantsOf(c *scratch.Case) []*mutant {
	m := &mutator{Case: c}
	for n := range ast.Preorder(c.Decl.Body) {
		switch n := n.(type) {
		case *ast.BlockStmt:
			m.statements(n.List)
		case *ast.CaseClause:
			m.statements(n.Body)
		case *ast.IfStmt:
			m.replace(n.Cond, "!("+m.Text(n.Cond)+")")
			m.replace(n.Cond, "("+m.Text(n.Cond)+") && false")
			m.replace(n.Cond, "("+m.Text(n.Cond)+") || true")
			m.guard(n.Cond)
		case *ast.ForStmt:
			if n.Cond != nil {
				m.guard(n.Cond)
			}
		}
	}
	return slices.DeleteFunc(m.mutants, func(mutant *mutant) bool { return !m.compiles(mutant.source) })
}

func (m *mutator) replace(n ast.Node, text string) { m.edit(n.Pos(), n.End(), text) }

func (m *mutator) edit(pos, end token.Pos, text string) {
	from, to := m.Offset(pos), m.Offset(end)
	source := m.Source[:from] + text + m.Source[to:]
	if source == m.Source || slices.ContainsFunc(m.mutants, func(other *mutant) bool { return other.source == source }) {
		return
	}
	at := m.Pkg.Fset.Position(pos)
	m.mutants = append(m.mutants, &mutant{
		change: fmt.Sprintf("%q for %q at %d:%d", text, m.Source[from:to], at.Line, at.Column),
		source: source,
		body:   source[m.Offset(m.Decl.Body.Pos()) : m.Offset(m.Decl.Body.End())+len(source)-len(m.Source)],
	})
}

func (m *mutator) swap(a, b ast.Node) {
	m.edit(a.Pos(), b.End(), m.Text(b)+m.Source[m.Offset(a.End()):m.Offset(b.Pos())]+m.Text(a))
}

// writes reports whether s is an assignment, or a call of a built-in or of a function of the package.
func (m *mutator) writes(s ast.Stmt) bool {
	switch s := s.(type) {
	case *ast.AssignStmt, *ast.IncDecStmt:
		return true
	case *ast.ExprStmt:
		call, ok := s.X.(*ast.CallExpr)
		if !ok {
			return false
		}
		if selector, ok := call.Fun.(*ast.SelectorExpr); ok {
			return m.Pkg.TypesInfo.Uses[selector.Sel].Pkg() == m.Pkg.Types
		}
		return m.Text(call.Fun) != "panic"
	}
	return false
}

func (m *mutator) statements(list []ast.Stmt) {
	for i, s := range list {
		if !m.writes(s) {
			continue
		}
		m.replace(s, "if false { "+m.Text(s)+" }") // so that its variables are still used
		if i > 0 {
			m.swap(list[i-1], s)
		}
		if assign, ok := s.(*ast.AssignStmt); ok && len(assign.Rhs) == 2 {
			m.swap(assign.Rhs[0], assign.Rhs[1])
		}
		m.redirect(s)
	}
}

var neighbours = map[token.Token]string{token.LSS: "<=", token.LEQ: "<", token.GTR: ">=", token.GEQ: ">", token.LAND: "||", token.LOR: "&&"}

func (m *mutator) guard(cond ast.Expr) {
	for n := range ast.Preorder(cond) {
		b, ok := n.(*ast.BinaryExpr)
		if !ok || neighbours[b.Op] == "" {
			continue
		}
		m.edit(b.OpPos, b.OpPos+token.Pos(len(b.Op.String())), neighbours[b.Op])
		if b.Op == token.LAND || b.Op == token.LOR {
			m.replace(b, m.Text(b.X))
			m.replace(b, m.Text(b.Y))
		}
	}
	m.redirect(cond)
}

// redirect puts each other variable or field of the same type, and nil, in place of each reference in n.
func (m *mutator) redirect(n ast.Node) {
	for n := range ast.Preorder(n) {
		id, _ := n.(*ast.Ident)
		old, ok := m.Pkg.TypesInfo.Uses[id].(*types.Var)
		if !ok {
			continue
		}
		switch old.Type().Underlying().(type) {
		case *types.Pointer, *types.Slice, *types.Map:
		default:
			continue
		}
		m.replace(id, "nil")
		for _, other := range m.rivals(old) {
			if types.Identical(other.Type(), old.Type()) {
				m.replace(id, other.Name())
			}
		}
	}
}

// rivals returns the fields of the package's structs, or the variables of the case. The compiler
// sorts out those that do not fit.
func (m *mutator) rivals(v *types.Var) (rivals []*types.Var) {
	for id, object := range m.Pkg.TypesInfo.Defs {
		other, ok := object.(*types.Var)
		if ok && other.IsField() == v.IsField() && (v.IsField() || m.Decl.Pos() <= id.Pos() && id.Pos() < m.Decl.End()) && id.Name != "_" {
			rivals = append(rivals, other)
		}
	}

	slices.SortFunc(rivals, func(a, b *types.Var) int { return strings.Compare(a.Name(), b.Name()) })
	return rivals
}

func (m *mutator) Import(path string) (*types.Package, error) { return m.Pkg.Imports[path].Types, nil }

func (m *mutator) compiles(source string) bool {
	files := slices.Clone(m.Pkg.Syntax)
	file, err := parser.ParseFile(m.Pkg.Fset, m.File, source, parser.SkipObjectResolution)
	if err == nil {
		files[slices.Index(m.Pkg.CompiledGoFiles, m.File)] = file
		_, err = (&types.Config{Importer: m}).Check(m.Pkg.PkgPath, m.Pkg.Fset, files, nil)
	}
	return err == nil
}
