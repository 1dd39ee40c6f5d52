package stability

import (
	"fmt"
	"go/ast"
	"go/types"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/reachvet/reachvet/internal/trust/scratch"
)

var (
	directive = regexp.MustCompile(`(?m)^[ \t]*//reach:.*`)
	binder    = regexp.MustCompile(`\b(?:forall|exists) ([\pL\w]+(?:, [\pL\w]+)*)`)
	ghostly   = regexp.MustCompile(`//reach:(?:ghost .*|let [\pL\w]+)`)
	// word also takes in what shows a name to be no variable: a field list, a selector, a call, a ghost argument.
	word = regexp.MustCompile(`\w+\[[\w., ]*\]\(|[.:]?[\pL\w]+(?:\(| = )?`)
	name = regexp.MustCompile(`[\pL\w]+`)
)

// split returns the text before a case, the case with its doc comment, and the text after.
func split(c *scratch.Case) (before, text, after string) {
	start, end := c.Offset(c.Decl.Doc.Pos()), c.Offset(c.Decl.End())
	return c.Source[:start], c.Source[start:end], c.Source[end:]
}

// renamed gives new names to the case's Go variables and quantified variables, in the opposite alphabetical order.
func renamed(c *scratch.Case) string {
	before, text, after := split(c)
	var uses []*ast.Ident
	names := map[string]string{}
	for n := range ast.Preorder(c.Decl) {
		id, ok := n.(*ast.Ident)
		if !ok {
			continue
		}
		object, defines := c.Pkg.TypesInfo.Defs[id]
		isTypeSwitch := defines && object == nil
		if v, ok := c.Pkg.TypesInfo.ObjectOf(id).(*types.Var); isTypeSwitch || ok && !v.IsField() && v.Kind() != types.PackageVar {
			uses, names[id.Name] = append(uses, id), ""
		}
	}
	for _, found := range binder.FindAllStringSubmatch(strings.Join(directive.FindAllString(text, -1), "\n"), -1) {
		for _, bound := range name.FindAllString(found[1], -1) {
			names[bound] = ""
		}
	}
	// Directives are renamed without regard to scope, so a name with a second meaning stays.
	fixed := append(name.FindAllString(strings.Join(ghostly.FindAllString(text, -1), " "), -1), "_", "in", "result", "footprint", "forall", "exists", "dag", "zopg")
	maps.DeleteFunc(names, func(old, _ string) bool {
		_, outer := c.Pkg.Types.Scope().Innermost(c.Decl.Doc.Pos()).LookupParent(old, c.Decl.Doc.Pos())
		return outer != nil || slices.Contains(fixed, old)
	})
	for i, old := range slices.Sorted(maps.Keys(names)) {
		names[old] = fmt.Sprint("v", 999-i)
	}

	for _, id := range slices.Backward(uses) {
		if at := c.Offset(id.Pos()) - len(before); names[id.Name] != "" {
			text = text[:at] + names[id.Name] + text[at+len(id.Name):]
		}
	}
	return before + directive.ReplaceAllStringFunc(text, func(line string) string {
		return word.ReplaceAllStringFunc(line, func(old string) string {
			if name, ok := names[old]; ok {
				return name
			}
			return old
		})
	}) + after
}

var (
	block  = regexp.MustCompile(`(?m)(?:^[ \t]*//reach:.*\n)+`)
	clause = regexp.MustCompile(`//reach:(?:requires|ensures|preserves|invariant) .*\n(?:[ \t]*//reach:more .*\n)*`)
)

// reordered reverses the clauses of each contract, loop and type in the case's file.
func reordered(c *scratch.Case) string {
	return block.ReplaceAllStringFunc(c.Source, func(lines string) string {
		clauses := clause.FindAllString(lines, -1)
		return clause.ReplaceAllStringFunc(lines, func(string) string {
			last := clauses[len(clauses)-1]
			clauses = clauses[:len(clauses)-1]
			return last
		})
	})
}
