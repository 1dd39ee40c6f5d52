package differential

import (
	"fmt"
	"go/ast"
	"go/format"
	"go/parser"
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/astutil"
)

var probe = regexp.MustCompile(`//assert\n|//invariant\nfor `)

const (
	preamble = "import (\n\"os\"\n\"batch/oracle\"\n)\n\ntype Node = oracle.Node\n\nvar m oracle.Monitor\n\n"
	// unlock precedes each run, since a panic may have ended the last one with the lock held.
	unlock = "ownLock = sync.Mutex{}"
)

// watchedBatch returns a command that serves the oracle, with the programs reporting to its monitor m.
// They are all in one package, and share the oracle's node type.
func watchedBatch(programs []*program) (string, error) {
	var b, table strings.Builder
	for _, p := range programs {
		site := 0
		b.WriteString(probe.ReplaceAllStringFunc(p.source+p.remote, func(line string) string {
			if site++; line == "//assert\n" {
				return fmt.Sprintf("m.Probe(%d, t, u)\n", site)
			}
			return fmt.Sprintf("for m.Probe(%d, t, u) && ", site)
		}))
		fmt.Fprintf(&table, "%d: func(a, b, c *Node) *Node { %s; return %s(%s) },\n", p.ID, unlock, p.name(), "a, b, c"[:3*p.Params-2])
	}
	text := strings.NewReplacer("model.", "", "plain.", "own").Replace(b.String())
	text = file("main", preamble+text+utilitiesIn(text+unlock, "own", "own"))
	syntax, err := parser.ParseFile(token.NewFileSet(), "", text, parser.SkipObjectResolution)
	if err != nil {
		return "", err
	}
	b.Reset()
	err = format.Node(&b, token.NewFileSet(), astutil.Apply(syntax, nil, watch))
	fmt.Fprintf(&b, "\nfunc main() {\nif err := oracle.Serve(&m, map[int]oracle.Body{\n%s}, os.Stdin, os.Stdout); err != nil {\npanic(err)\n}\n}\n", &table)
	return b.String(), err
}

func call(name string, args ...ast.Expr) *ast.CallExpr {
	return &ast.CallExpr{Fun: ast.NewIdent(name), Args: args}
}

var (
	programName  = regexp.MustCompile(`^F\d+$`)
	variableName = regexp.MustCompile(`^[a-z]$`)
)

// watch adds the monitor's calls to one piece of syntax.
func watch(c *astutil.Cursor) bool {
	tick := &ast.ExprStmt{X: call("m.Tick")}
	switch n := c.Node().(type) {
	case *ast.SelectorExpr:
		if _, addressed := c.Parent().(*ast.UnaryExpr); addressed && fieldName.MatchString(n.Sel.Name) {
			n.X = call("m.Within", n.X)
		} else if fieldName.MatchString(n.Sel.Name) {
			n.X = call("m.At", n.X)
		}
	case *ast.StarExpr:
		if id, ok := n.X.(*ast.Ident); ok && variableName.MatchString(id.Name) {
			n.X = call("oracle.Via", ast.NewIdent("&m"), n.X)
		}
	case *ast.UnaryExpr:
		if literal, ok := n.X.(*ast.CompositeLit); ok && types.ExprString(literal.Type) == "Node" {
			c.Replace(call("m.Born", n))
		}
	case *ast.CallExpr:
		if id, ok := n.Fun.(*ast.Ident); ok && programName.MatchString(id.Name) {
			c.Replace(call("m.Call", slices.Insert(n.Args, 0, ast.Expr(ast.NewIdent(id.Name[1:])))...))
		} else if types.ExprString(n.Fun) == "group.Go" {
			c.Replace(call("m.Go", n.Args...))
		} else if types.ExprString(n.Fun) == "new" && types.ExprString(n.Args[0]) == "T" {
			c.Replace(call("oracle.New", ast.NewIdent("&m"), n))
		}
	case *ast.GoStmt:
		body := &ast.BlockStmt{List: []ast.Stmt{&ast.ExprStmt{X: n.Call}}} // its arguments are variables that stay as they are
		c.Replace(&ast.ExprStmt{X: call("m.Go", &ast.FuncLit{Type: &ast.FuncType{Params: new(ast.FieldList)}, Body: body})})
	case *ast.FuncDecl:
		if n.Name.Name == "String" {
			n.Body.List = slices.Insert(n.Body.List, 0, ast.Stmt(&ast.DeferStmt{Call: call("m.Swallow")}))
		}
	case *ast.AssignStmt, *ast.IncDecStmt, *ast.ExprStmt:
		if s, ok := n.(*ast.ExprStmt); ok && slices.Contains([]string{"group.Wait()", "<-done"}, types.ExprString(s.X)) {
			c.InsertBefore(&ast.ExprStmt{X: call("m.Join")})
		}
		if c.Index() >= 0 {
			c.InsertAfter(&ast.ExprStmt{X: call("m.Step")})
		}
	case *ast.DeferStmt:
		recovers := false
		for inner := range ast.Preorder(n) {
			id, ok := inner.(*ast.Ident)
			recovers = recovers || ok && id.Name == "recover"
		}
		if !recovers {
			c.InsertAfter(&ast.DeferStmt{Call: call("m.Unwind")})
		}
	case *ast.ForStmt:
		n.Body.List = slices.Insert(n.Body.List, 0, ast.Stmt(tick))
	case *ast.RangeStmt:
		n.Body.List = slices.Insert(n.Body.List, 0, ast.Stmt(tick))
	}
	return true
}
