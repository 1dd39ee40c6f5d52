package differential

import (
	"fmt"
	"go/ast"
	"go/format"
	"go/parser"
	"go/token"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/astutil"

	"github.com/reachvet/reachvet/internal/trust/differential/oracle"
)

const imports = "import (\n\"maps\"\n\"slices\"\n)\n\nvar _, _ = maps.Clone[map[int]int], slices.Clone[[]int]\n\n"

var fieldTypes = map[oracle.Field]string{
	oracle.Next: "*Node", oracle.Alt: "*Node", oracle.Kids: "[]*Node", oracle.Peers: "map[*Node]bool", oracle.Named: "map[int]*Node",
}

// declaration returns the node type as the verifier sees it.
func (s *shape) declaration() string {
	var b strings.Builder
	fmt.Fprintf(&b, "//reach:edges %s\n", join(s.edges, " "))
	if s.invariant != "" {
		fmt.Fprintf(&b, "//reach:invariant %s\n", s.invariant)
	}
	b.WriteString("type Node struct {\n")
	for _, f := range s.fields {
		fmt.Fprintf(&b, "\t%s %s\n", f, fieldTypes[f])
	}
	return b.String() + "}\n"
}

// annotated returns the program as the verifier sees it.
func (p *program) annotated() string {
	c := p.ruling.Contract
	claims := func(site int, word string) (lines string) {
		for _, claim := range c.Claims {
			if claim.Site == site {
				lines += "//reach:" + word + " " + claim.Text + "\n"
			}
		}
		return lines
	}
	var b strings.Builder
	if c.Footprint != "" {
		fmt.Fprintf(&b, "//reach:footprint %s\n", strings.TrimSpace(c.Class+" "+c.Footprint))
	}
	for _, text := range c.Requires {
		fmt.Fprintf(&b, "//reach:requires %s\n", text)
	}
	site := 0
	b.WriteString(claims(site, "ensures") + siteLine.ReplaceAllStringFunc(p.source, func(line string) string {
		site++
		return claims(site, strings.Trim(line, "/\n"))
	}))
	source, err := format.Source([]byte(b.String()))
	if err != nil {
		panic(fmt.Sprint(err, " in\n", b.String()))
	}
	return string(source)
}

var probe = regexp.MustCompile(`//assert\n|//invariant\nfor `)

// watchedBatch returns a command that serves the oracle, with the programs reporting to its monitor m.
func watchedBatch(programs []*program) (string, error) {
	var b, table strings.Builder
	b.WriteString("package main\n\nimport (\n\"os\"\n\"batch/oracle\"\n)\n" + imports + "type Node = oracle.Node\n\nvar m oracle.Monitor\n")
	for _, p := range programs {
		site := 0
		b.WriteString(probe.ReplaceAllStringFunc(p.source, func(line string) string {
			if site++; line == "//assert\n" {
				return fmt.Sprintf("m.Probe(%d, t, u)\n", site)
			}
			return fmt.Sprintf("for m.Probe(%d, t, u) && ", site)
		}))
		fmt.Fprintf(&table, "%d: func(a, b, c *Node) *Node { return %s(%s) },\n", p.ID, p.name(), "a, b, c"[:3*p.Params-2])
	}
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, "", b.String(), parser.SkipObjectResolution)
	if err != nil {
		return "", err
	}
	b.Reset()
	err = format.Node(&b, token.NewFileSet(), astutil.Apply(file, nil, watch))
	fmt.Fprintf(&b, "\nfunc main() {\nif err := oracle.Serve(&m, map[int]oracle.Body{\n%s}, os.Stdin, os.Stdout); err != nil {\npanic(err)\n}\n}\n", &table)
	return b.String(), err
}

func call(name string, args ...ast.Expr) *ast.CallExpr {
	return &ast.CallExpr{Fun: ast.NewIdent(name), Args: args}
}

var programName = regexp.MustCompile(`^F\d+$`)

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
		if id, ok := n.X.(*ast.Ident); !ok || id.Name != "Node" {
			n.X = call("oracle.Via", ast.NewIdent("&m"), n.X)
		}
	case *ast.UnaryExpr:
		if _, ok := n.X.(*ast.CompositeLit); ok {
			c.Replace(call("m.Born", n))
		}
	case *ast.CallExpr:
		if id, ok := n.Fun.(*ast.Ident); ok && programName.MatchString(id.Name) {
			c.Replace(call("m.Call", slices.Insert(n.Args, 0, ast.Expr(ast.NewIdent(id.Name[1:])))...))
		}
	case *ast.AssignStmt, *ast.ExprStmt:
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
