package annot

import (
	"fmt"
	"go/ast"
	"go/printer"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// An attacher files the directives of one contract file under what its headers name.
type attacher struct {
	*source
	base  token.Pos
	scope *fileScope
	fn    *types.Func // of the last func header; nil if that matched nothing
}

func (s *source) attach(file ContractFile) {
	lines := s.fset.AddFile(file.name, -1, len(file.text))
	lines.SetLinesForContent([]byte(file.text))
	a := &attacher{source: s, base: token.Pos(lines.Base())}
	if file.wide {
		s.transcoded = append(s.transcoded, lines)
	}
	a.scope = s.newScope(a.importNames(file))
	for _, h := range file.headers {
		a.header(h, a.sift(h.comments))
	}
	for _, comments := range file.loose {
		for _, d := range a.sift(comments) {
			s.attempt(d, func() {
				d.reject("this //reach:%s is attached to nothing; it must stand directly above its header, with no blank line", d.word)
			})
		}
	}
	for _, comment := range file.trailing {
		for _, d := range s.directives(a.comments([]lexeme{comment}), a.scope) {
			s.misplaced(d, "after a header on the same line")
		}
	}
}

func (s *source) dropUnusableFixes() {
	for i, err := range s.out.Errors {
		if slices.Contains(s.transcoded, s.fset.File(err.Pos)) {
			s.out.Errors[i].Fix = nil
		}
	}
}

func (a *attacher) errorAt(at span, format string, args ...any) Error {
	return Error{Pos: a.base + token.Pos(at.from), End: a.base + token.Pos(at.to), Message: fmt.Sprintf(format, args...)}
}

func (a *attacher) reportUnknown(name lexeme, candidates []string, format string, args ...any) {
	err := a.errorAt(name.span, format, args...)
	err.suggest(name.text, candidates)
	a.report(err)
}

func (a *attacher) importNames(file ContractFile) []importName {
	var names []importName
	for _, h := range file.headers {
		if h.keyword.text != "import" {
			continue
		}
		switch pkg := a.finder.packages[h.name.text]; {
		case pkg == nil:
			a.report(a.errorAt(h.name.span, "%s does not depend on %s, so its contracts cannot use it", a.pkg.Path(), h.name.text))
		case h.owner.text != "":
			names = append(names, importName{h.owner.text, pkg.Path()})
		default:
			names = append(names, importName{pkg.Name(), pkg.Path()})
		}
	}
	return names
}

func (a *attacher) comments(list []lexeme) []*ast.Comment {
	var comments []*ast.Comment
	for _, l := range list {
		comments = append(comments, &ast.Comment{Slash: a.base + token.Pos(l.from), Text: l.text})
	}
	return comments
}

// sift declares the defines in a run of comments, and returns the other directives.
func (a *attacher) sift(comments []lexeme) []*directive {
	var rest []*directive
	for _, d := range a.directives(a.comments(comments), a.scope) {
		if d.word == "define" {
			a.declare(d)
		} else {
			rest = append(rest, d)
		}
	}
	return rest
}

func (a *attacher) header(h header, directives []*directive) {
	var place func(*directive)
	switch h.keyword.text {
	case "type":
		if name := a.typeNamed(h.name); name != nil {
			place = func(d *directive) { a.placeOn(d, name) }
		}
	case "field":
		if member := a.memberNamed(h); member != nil {
			place = func(d *directive) { a.placeOnMember(d, member, memberPath{h.owner.text, h.name.text}) }
		}
	case "func":
		if a.fn = a.funcNamed(h); a.fn != nil {
			place = func(d *directive) { a.placeOn(d, a.fn) }
		}
	case "loop", "before", "end":
		if a.fn == nil {
			return
		}
		g, ok := a.gapNamed(h)
		if !ok {
			a.function(a.fn).Invalid = true
			return
		}
		place = func(d *directive) { a.placeInGap(d, a.function(a.fn), g) }
	default:
		place = func(d *directive) { a.misplaced(d, "above the "+h.keyword.text+" line") }
	}
	if place != nil {
		for _, d := range directives {
			place(d)
		}
	}
}

// declared lists the package's types or functions.
func declared[T types.Object](pkg *types.Package) []string {
	return slices.DeleteFunc(slices.Clone(pkg.Scope().Names()), func(name string) bool { return !is[T](pkg.Scope().Lookup(name)) })
}

func (a *attacher) typeNamed(name lexeme) *types.TypeName {
	obj, ok := a.pkg.Scope().Lookup(name.text).(*types.TypeName)
	if !ok {
		a.reportUnknown(name, declared[*types.TypeName](a.pkg), "%s has no type %s", a.pkg.Path(), name.text)
	}
	return obj
}

func (a *attacher) memberNamed(h header) types.Object {
	owner := a.typeNamed(h.owner)
	if owner == nil {
		return nil
	}
	var names []string
	for _, member := range membersOf(owner.Type()) {
		if member.Name() == h.name.text {
			return member
		}
		names = append(names, member.Name())
	}
	a.reportUnknown(h.name, names, "%s declares no field or interface method %s", owner.Name(), h.name.text)
	return nil
}

func (a *attacher) funcNamed(h header) *types.Func {
	if fn := lookupFunc(a.pkg, h.owner.text, h.name.text); a.decls[fn] != nil {
		return fn
	}
	if h.owner.text == "" {
		for _, name := range declared[*types.TypeName](a.pkg) {
			if lookupFunc(a.pkg, name, h.name.text) != nil {
				a.report(a.errorAt(h.name.span, "%s has no function %s; did you mean %s.%[2]s?", a.pkg.Path(), h.name.text, name))
				return nil
			}
		}
		a.reportUnknown(h.name, declared[*types.Func](a.pkg), "%s has no function %s", a.pkg.Path(), h.name.text)
	} else if owner := a.typeNamed(h.owner); owner != nil && isInterface(owner.Type()) {
		a.report(a.errorAt(h.name.span, "an interface method has no contract; to call it pure, write: field %s.%s", owner.Name(), h.name.text))
	} else if owner != nil {
		var names []string
		if named, ok := types.Unalias(owner.Type()).(*types.Named); ok {
			for method := range named.Methods() {
				names = append(names, method.Name())
			}
		}
		a.reportUnknown(h.name, names, "%s declares no method %s", owner.Name(), h.name.text)
	}
	return nil
}

// gapNamed finds the place in the current function that a loop, before or end header names.
func (a *attacher) gapNamed(h header) (gap, bool) {
	whole, name := span{h.keyword.from, h.end}, a.fn.Name()
	body := a.decls[a.fn].Body
	if body == nil {
		a.report(a.errorAt(whole, "%s has no body", name))
		return gap{}, false
	}
	gaps := gapsOf(body)
	if h.keyword.text == "end" {
		return gaps[len(gaps)-1], true
	}
	gaps = slices.DeleteFunc(gaps, func(g gap) bool { return g.next == nil || g.label != nil })
	if h.keyword.text == "before" {
		return a.statementNamed(h, gaps)
	}
	gaps = slices.DeleteFunc(gaps, func(g gap) bool { return !isLoop(g.next) })
	if h.number > len(gaps) {
		a.report(a.errorAt(whole, "%s has no loop %d: it has %s", name, h.number, plural(len(gaps), "for statement")))
		return gap{}, false
	}
	return gaps[h.number-1], true
}

func (a *attacher) statementNamed(h header, gaps []gap) (gap, bool) {
	want := fold(h.name.text)
	var matches []gap
	nearest, least := "", len(want)/2+1
	for _, g := range gaps {
		text := a.print(unlabel(g.next))
		folded := fold(text)
		if strings.HasPrefix(folded, want) || g.next != unlabel(g.next) && strings.HasPrefix(fold(a.print(g.next)), want) {
			matches = append(matches, g)
		} else if d := distance(want, folded[:min(len(folded), len(want))]); d < least {
			nearest, _, _ = strings.Cut(text, "\n")
			least = d
		}
	}
	problem := fmt.Sprintf("%s has %s starting with %q", a.fn.Name(), plural(len(matches), "statement"), h.name.text)
	switch {
	case want == "" || len(matches) == 0:
		problem = fmt.Sprintf("no statement of %s starts with %q", a.fn.Name(), h.name.text)
		if nearest != "" {
			problem += fmt.Sprintf("; did you mean %q?", nearest)
		}
	case h.number == 0 && len(matches) > 1:
		problem += fmt.Sprintf("; quote more of it, or add a number from 1 to %d", len(matches))
	case h.number > len(matches):
		problem += fmt.Sprintf(", not %d", h.number)
	default:
		return matches[max(h.number, 1)-1], true
	}
	a.report(a.errorAt(span{h.name.from, h.end}, "%s", problem))
	return gap{}, false
}

// print recovers the text of a statement, since the source itself is not at hand.
func (a *attacher) print(stmt ast.Stmt) string {
	var text strings.Builder
	if err := printer.Fprint(&text, a.fset, stmt); err != nil {
		return ""
	}
	return text.String()
}

// fold spells Go code without its comments, and with one space between any two tokens. The code may
// stop in the middle of a token.
func fold(code string) string {
	var parts []string
	for _, l := range scan(code, func(int, string) {}) {
		if l.tok != token.COMMENT {
			parts = append(parts, l.text)
		}
	}
	return strings.Join(parts, " ")
}
