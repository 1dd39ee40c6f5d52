package repro

import (
	"fmt"
	"go/token"
	"go/types"
	"maps"
	"path"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A scope gives out the names of one test file, so that none hides or repeats another.
type scope struct {
	pkg     *types.Package
	tag     string // tells this test's top-level names from those of other tests
	taken   map[string]bool
	top     map[string]string // by the name that was asked for
	imports map[string]string // by import path

	// err is the first reason why the test cannot be written. Generation carries on past it.
	err error
}

func newScope(pkg *types.Package, tag string) *scope {
	return &scope{pkg: pkg, tag: tag, taken: map[string]bool{}, top: map[string]string{}, imports: map[string]string{}}
}

// fail records a reason, and returns text that stands for what could not be written.
func (s *scope) fail(format string, args ...any) string {
	if s.err == nil {
		s.err = fmt.Errorf(format, args...)
	}
	return "_"
}

// declare returns an unused identifier that looks like want: "l.root" gives lRoot.
func (s *scope) declare(want string) string {
	parts := strings.FieldsFunc(want, func(r rune) bool { return r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	for i := 1; i < len(parts); i++ {
		parts[i] = withInitial(unicode.ToUpper, parts[i])
	}
	base := strings.Join(parts, "")
	if base == "_" || !token.IsIdentifier(base) && !token.IsKeyword(base) {
		base = "v" + strings.Trim(base, "_")
	}
	name := base
	for n := 2; s.taken[name] || token.IsKeyword(name) || s.pkg.Scope().Lookup(name) != nil || types.Universe.Lookup(name) != nil; n++ {
		name = base + strconv.Itoa(n)
	}
	s.taken[name] = true
	return name
}

// release ends the scope of a name.
func (s *scope) release(name string) { delete(s.taken, name) }

// topLevel returns this test's name for one of its package-level declarations.
func (s *scope) topLevel(name string) string {
	if s.top[name] == "" {
		s.top[name] = s.declare(withInitial(unicode.ToLower, name) + "_" + s.tag)
	}
	return s.top[name]
}

// predeclared returns name, which must still mean what it does in Go.
func (s *scope) predeclared(name string) string {
	obj := s.pkg.Scope().Lookup(name)
	if obj == nil {
		return name
	}
	if name == "any" {
		return "interface{}"
	}
	return s.fail("the test needs Go's own %s, which package %s redefines", name, s.pkg.Name())
}

// standard imports a package of the standard library and returns its name.
func (s *scope) standard(name string) string { return s.importAs(name, name) }

func (s *scope) importAs(importPath, name string) string {
	if s.imports[importPath] == "" {
		s.imports[importPath] = s.declare(name)
	}
	return s.imports[importPath]
}

// visible reports whether the test can name a package-level object.
func (s *scope) visible(obj types.Object) bool {
	pkg := obj.Pkg()
	if pkg.Path() == s.pkg.Path() {
		return s.pkg.Scope().Lookup(obj.Name()) != nil && obj.Parent() == pkg.Scope()
	}
	if i := strings.LastIndex("/"+pkg.Path()+"/", "/internal/"); i >= 0 {
		if i == 0 || !strings.HasPrefix(strings.TrimSuffix(s.pkg.Path(), "_test")+"/", pkg.Path()[:i]) {
			return false
		}
	}
	return obj.Exported() && obj.Parent() == pkg.Scope()
}

// selectable reports whether the test can name a field or method.
func (s *scope) selectable(obj types.Object) bool {
	return obj.Exported() || obj.Pkg().Path() == s.pkg.Path()
}

// qualified returns the name of a package-level object, and imports its package.
func (s *scope) qualified(obj types.Object) string {
	switch {
	case obj.Pkg() == nil:
		return s.predeclared(obj.Name())
	case !s.visible(obj):
		return s.fail("a test in package %s cannot name %s.%s", s.pkg.Name(), obj.Pkg().Name(), obj.Name())
	case obj.Pkg().Path() == s.pkg.Path():
		return obj.Name()
	}
	return s.importAs(obj.Pkg().Path(), obj.Pkg().Name()) + "." + obj.Name()
}

// importDeclaration lists the imports that body uses, the standard library first.
func (s *scope) importDeclaration(body string) string {
	var standard, others string
	used := words(body)
	for _, importPath := range slices.Sorted(maps.Keys(s.imports)) {
		if !slices.ContainsFunc(used, func(w word) bool { return !w.selected && w.text == s.imports[importPath] }) {
			continue
		}
		line := strconv.Quote(importPath) + "\n"
		if name := s.imports[importPath]; name != path.Base(importPath) {
			line = name + " " + line
		}
		if first, _, _ := strings.Cut(importPath, "/"); strings.Contains(first, ".") || strings.HasPrefix(s.pkg.Path()+"/", first+"/") {
			others += line
		} else {
			standard += line
		}
	}
	return "import (\n" + standard + "\n" + others + ")\n"
}

func withInitial(change func(rune) rune, s string) string {
	r, size := utf8.DecodeRuneInString(s)
	return string(change(r)) + s[size:]
}
