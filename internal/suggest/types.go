package suggest

import (
	"bytes"
	"cmp"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/reachvet/reachvet/internal/edit"
	"github.com/reachvet/reachvet/internal/verdict"
)

// A Type is a struct type that refers to itself and has no directives.
type Type struct {
	Package *verdict.Package
	Name    *types.TypeName

	fields []string
	lists  [][]string // of fields that form no cycle
	site
}

// A site is where a type's directives go, and how lines are written there.
type site struct {
	lineStart       token.Pos
	indent, newline string
	afterProse      bool // gofmt wants an empty comment between prose and directives
}

// Directives returns the lines that state what has been proved of the type.
func (t *Type) Directives() (lines []string) {
	for i, fields := range t.lists {
		if i == 0 {
			lines = append(lines, "//reach:edges "+strings.Join(fields, " "), "//reach:invariant acyclic()")
		} else {
			lines = append(lines, "//reach:invariant acyclic["+strings.Join(fields, ", ")+"]()")
		}
	}
	return lines
}

// Fix returns the insertion of the Directives, or nil if there are none.
func (t *Type) Fix() *verdict.Fix {
	lines := t.Directives()
	if lines == nil {
		return nil
	}
	if t.afterProse {
		lines = slices.Insert(lines, 0, "//")
	}
	text := t.indent + strings.Join(lines, t.newline+t.indent) + t.newline
	return &verdict.Fix{Pos: t.lineStart, End: t.lineStart, NewText: text}
}

// selfReferential returns the package-level types to try, in source order. It leaves out those of
// test files and generated files.
func selfReferential(pkg *verdict.Package) (found []*Type) {
	scope := pkg.Types.Scope()
	for _, name := range scope.Names() {
		object, ok := scope.Lookup(name).(*types.TypeName)
		if !ok || object.IsAlias() || strings.HasSuffix(pkg.Fset.File(object.Pos()).Name(), "_test.go") {
			continue
		}
		if fields := EdgeFields(object.Type().(*types.Named)); fields != nil {
			if at, ok := findSite(pkg.Fset.File(object.Pos()), name); ok {
				found = append(found, &Type{Package: pkg, Name: object, fields: fields, site: at})
			}
		}
	}
	slices.SortFunc(found, func(a, b *Type) int { return cmp.Compare(a.lineStart, b.lineStart) })
	return found
}

var anyDirective = regexp.MustCompile(`^//[a-z0-9]+:[a-z0-9]`)

// findSite reports false if the type has directives, or no line of its own to put them before.
func findSite(file *token.File, name string) (site, bool) {
	text, err := os.ReadFile(file.Name())
	if err != nil || len(text) != file.Size() || edit.Generated(text) {
		return site{}, false
	}
	start, doc := findDeclaration(text, name)
	if start < 0 {
		return site{}, false
	}
	lineStart := bytes.LastIndexByte(text[:start], '\n') + 1
	at := site{lineStart: file.Pos(lineStart), indent: string(text[lineStart:start]), newline: "\n"}
	if bytes.HasSuffix(text[:lineStart], []byte("\r\n")) {
		at.newline = "\r\n"
	}
	for _, comment := range doc {
		if strings.HasPrefix(comment.Text, "//reach:") {
			return site{}, false
		}
		at.afterProse = strings.HasPrefix(comment.Text, "//") && comment.Text != "//" && !anyDirective.MatchString(comment.Text)
	}
	return at, strings.TrimSpace(at.indent) == ""
}

// findDeclaration returns the offset that a struct type's doc comment stands before, or -1, and that comment.
func findDeclaration(text []byte, name string) (offset int, doc []*ast.Comment) {
	fset := token.NewFileSet()
	syntax, err := parser.ParseFile(fset, "", text, parser.ParseComments|parser.SkipObjectResolution)
	if err != nil {
		return -1, nil
	}
	for _, decl := range syntax.Decls {
		group, ok := decl.(*ast.GenDecl)
		if !ok || group.Tok != token.TYPE {
			continue
		}
		for _, spec := range group.Specs {
			spec := spec.(*ast.TypeSpec)
			if _, isStruct := spec.Type.(*ast.StructType); !isStruct || spec.Name.Name != name {
				continue
			}
			start, comments := spec.Pos(), spec.Doc
			if !group.Lparen.IsValid() {
				start, comments = group.Pos(), group.Doc
			}
			if comments != nil {
				doc = comments.List
			}
			return fset.File(start).Offset(start), doc
		}
	}
	return -1, nil
}
