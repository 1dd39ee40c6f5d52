package differential

import (
	"fmt"
	"go/format"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"
)

// The files that the verifier sees, each of which is a package. Package plain imports no directive.
// Package model has the node type, if that is imported.
const (
	subjectFile = "subject/subject.go"
	modelFile   = "model/model.go"
	plainFile   = "plain/plain.go"
)

var (
	standard   = []string{"cmp", "container/heap", "fmt", "maps", "slices", "sort", "strings", "sync"}
	importable = append([]string{"batch/model", "batch/plain"}, standard...)
)

// file returns a package of the declarations, with the imports that they use.
func file(pkg, declarations string) string {
	text := "package " + pkg + "\n\n"
	for _, imported := range importable {
		if strings.Contains(declarations, path.Base(imported)+".") {
			text += fmt.Sprintf("import %q\n", imported)
		}
	}
	return text + "\n" + declarations
}

func formatted(text string) string {
	source, err := format.Source([]byte(text))
	if err != nil {
		panic(fmt.Sprint(err, " in\n", text))
	}
	return string(source)
}

// utilitiesIn returns the declarations of the utilities that text names after a qualifier, under names with a prefix.
func utilitiesIn(text, qualifier, prefix string) (declarations string) {
	for _, name := range slices.Sorted(maps.Keys(utilities)) {
		if strings.Contains(text, qualifier+name) {
			declarations += "\n" + strings.ReplaceAll(utilities[name], "@", prefix) + "\n"
		}
	}
	return declarations
}

// files returns p as the verifier sees it, with its node type and with its callee, which may be nil.
func (p *program) files(callee *program) map[string]string {
	var subject, model string
	for _, q := range []*program{p, callee} {
		switch {
		case q == nil:
		case q.inModel():
			model += "\n" + q.annotated()
		default:
			subject, model = subject+"\n"+q.annotated(), model+q.remote
		}
	}
	if p.shape.imported {
		model = p.shape.declaration() + p.shape.instantiate(model)
		subject = nodeName.ReplaceAllString(p.shape.instantiate(subject), "model.Node")
	} else {
		subject = p.shape.declaration() + p.shape.instantiate(subject)
	}
	return map[string]string{
		subjectFile: formatted(file("subject", subject+utilitiesIn(subject, "own", "own"))),
		modelFile:   formatted(file("model", model+utilitiesIn(model, "own", "own"))),
		plainFile:   formatted(file("plain", utilitiesIn(subject+model, "plain.", ""))),
	}
}

var (
	nodeName = regexp.MustCompile(`\bNode\b`)
	// numbered matches the names of programs and of their companions.
	numbered = regexp.MustCompile(`\b(F|helper|Remote|doer|left|right|wrapped)\d+\b`)
	declared = regexp.MustCompile(`\b((func|type) \w+)\[T\]`)
)

// instantiate gives Node its type argument. If that is T, each declaration gets it as a parameter.
func (s *shape) instantiate(text string) string {
	if s.typeArgument == "" {
		return text
	}
	text = nodeName.ReplaceAllString(text, "Node["+s.typeArgument+"]")
	if s.typeArgument == "T" {
		text = declared.ReplaceAllString(numbered.ReplaceAllString(text, "${0}[T]"), "${1}[T any]")
	}
	return text
}

// annotated returns the source of p with its contract.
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
	return b.String()
}
