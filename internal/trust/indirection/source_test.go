package indirection

import (
	"cmp"
	"fmt"
	"go/format"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"
)

const (
	modulePath = "trials"
	// witnessTag hides from the verifier the files that run the programs.
	witnessTag = "witness"
)

// A program is a fault behind some indirections, the outermost first. It has its own packages.
type program struct {
	fault  *fault
	behind []*indirection
	twin   bool
}

// name is also the program's folder.
func (p program) name() string {
	parts := []string{p.fault.name}
	for _, in := range p.behind {
		parts = append(parts, in.name)
	}
	if p.twin {
		parts = append(parts, "twin")
	}
	return strings.Join(parts, "_")
}

// A scope is a place for the write, with what the write looks like there.
type scope struct {
	operation
	pkg      string
	operands bool // a and b are those of the fault's operation, and not the nodes
	generic  bool // T is a type parameter
}

// An assembly holds the declarations of a program's packages, by name.
type assembly struct {
	program
	packages map[string]string
}

var (
	typeT     = regexp.MustCompile(`\bT\b`)
	typeNode  = regexp.MustCompile(`\bNode\b`)
	choice    = regexp.MustCompile(`«(.*?)¦(.*?)»`)
	qualifier = regexp.MustCompile(`\b([a-z]+\d?)\.[A-Z]`)
)

// named returns text with Node named as it is outside the fault's declarations.
func (f *fault) named(text string) string {
	if f.imported {
		return typeNode.ReplaceAllString(text, "model.Node")
	}
	return text
}

func directives(contract string) (text string) {
	for line := range strings.Lines(contract) {
		text += "//reach:" + strings.TrimSpace(line) + "\n"
	}
	return text
}

// files returns the program's sources, by their names in the module.
func (p program) files() (map[string]string, error) {
	f := p.fault
	s := assembly{p, map[string]string{}}
	if f.imported {
		s.packages["model"] = f.declarations
	} else {
		s.packages["subject"] = f.declarations
	}
	node := f.named("*Node")
	body := s.statement(0, scope{operation: operation{node, node, f.write, cmp.Or(f.contract, "ensures true")}, pkg: "subject"})
	s.packages["subject"] += fmt.Sprintf("\n\n%sfunc Entry(a, b %s) {\n%s\n}", directives(f.contract), node, f.prelude+body)

	files := map[string]string{}
	for pkg, declarations := range s.packages {
		files[path.Join(s.folder(pkg), pkg+".go")] = s.file(pkg, declarations)
	}
	witness := fmt.Sprintf("func Broken() bool {\na, b := new(Node), new(Node)\n%s\nEntry(a, b)\nreturn %s\n}", f.setup, f.broken)
	files[path.Join(p.name(), "witness.go")] = "//go:build " + witnessTag + "\n\n" + s.file("subject", f.named(witness))
	for name, text := range files {
		source, err := format.Source([]byte(text))
		if err != nil {
			return nil, fmt.Errorf("%s: %w in\n%s", name, err, text)
		}
		files[name] = string(source)
	}
	return files, nil
}

func (s assembly) folder(pkg string) string {
	if pkg == "subject" {
		return s.name()
	}
	return path.Join(s.name(), pkg)
}

// statement returns the write behind the indirections from the given one on, and declares what they need.
func (s assembly) statement(depth int, outer scope) string {
	if depth == len(s.behind) {
		return outer.write
	}
	in, number := s.behind[depth], fmt.Sprint(depth+1)
	inner, args := s.enter(outer, in.home, number)
	declared, passed := "", ""
	if inner.generic {
		declared, passed = "[T any]", "[T]"
	}
	holes := strings.NewReplacer(
		"$do", s.statement(depth+1, inner), "$contract", directives(inner.contract),
		"$params", "a "+inner.a+", b "+inner.b, "$fields", "a "+inner.a+"\nb "+inner.b, "$unpack", "a, b := r.a, r.b\n_, _ = a, b",
		"$T", declared, "$t", passed, "$pkg", inner.pkg, "$args", args, "#", number,
	)
	s.packages[inner.pkg] += "\n\n" + holes.Replace(in.declarations)
	return holes.Replace(in.use)
}

// enter returns the scope of declarations that go to a home, and how a call of one ends.
func (s assembly) enter(outer scope, to home, number string) (inner scope, args string) {
	f := s.fault
	inner = outer
	switch to {
	case plain:
		inner.pkg = "plain" + number
	case annotated:
		inner.pkg = "annotated" + number
	}
	switch {
	case outer.generic:
		return inner, "[T](a, b)"
	case to == here, to == annotated && f.imported:
		return inner, "(a, b)"
	}
	args = "(" + f.operands + ")"
	if outer.operands {
		args = "(a, b)"
	}
	inner.operation, inner.operands, inner.generic = f.operation, true, to == generic || f.element != "int"
	if inner.generic {
		return inner, "[" + f.named(f.element) + "]" + args
	}
	inner.a, inner.b = typeT.ReplaceAllString(inner.a, f.element), f.element
	return inner, args
}

var standard = []string{"container/heap", "encoding/json", "errors", "fmt", "io", "iter", "slices", "sort", "strings", "sync"}

// file returns the declarations as a file, with the imports that they use.
func (s assembly) file(pkg, declarations string) string {
	imports := map[string]bool{}
	for _, use := range qualifier.FindAllStringSubmatch(declarations, -1) {
		name := use[1]
		if i := slices.IndexFunc(standard, func(p string) bool { return path.Base(p) == name }); i >= 0 {
			imports[standard[i]] = true
		} else if libraries[name] != "" {
			imports[path.Join(modulePath, name)] = true
		} else if s.packages[name] != "" {
			imports[path.Join(modulePath, s.folder(name))] = true
		}
	}
	text := "package " + pkg + "\n\n"
	for _, imported := range slices.Sorted(maps.Keys(imports)) {
		text += fmt.Sprintf("import %q\n", imported)
	}
	chosen := "$1"
	if s.twin {
		chosen = "$2"
	}
	return text + "\n" + choice.ReplaceAllString(declarations, chosen) + "\n"
}
