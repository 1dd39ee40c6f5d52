// Package expect reads the lines "// expect: WORD" with which a test case states its answer, and
// holds diagnostics to them.
package expect

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"math"
	"path/filepath"
	"regexp"
	"strings"
)

// A Word is what a declaration expects. One that is not named here, such as "refuted", asks for a
// diagnostic of that category.
type Word string

// The words that are not the category of a diagnostic.
const (
	Unstated Word = ""         // as Proved, but anything is allowed in or below a folder with a Caught
	Proved   Word = "proved"   // no diagnostic
	Rejected Word = "rejected" // some diagnostic, and none that is invalid
	Caught   Word = "caught"   // a diagnostic here, or on an Unstated declaration in or below this folder
	Any      Word = "any"      // any answer
)

var line = regexp.MustCompile(`^// expect: (\w+)`)

// In returns the word in a comment, which may be nil.
func In(comment *ast.CommentGroup) Word {
	if comment != nil {
		for _, c := range comment.List {
			if match := line.FindStringSubmatch(c.Text); match != nil {
				return Word(match[1])
			}
		}
	}
	return Unstated
}

// A Span is a top-level declaration with the lines since the one before it, or the rest of a file.
type Span struct {
	File        string
	First, Last int
	Line        int // where the declaration itself starts
	Word        Word
}

// Holds reports whether a line of a file is in the span.
func (s Span) Holds(file string, line int) bool {
	return file == s.File && s.First <= line && line <= s.Last
}

// File returns the spans of a Go file. They cover every line, and take no notice of //line directives.
func File(name string) (spans []Span, err error) {
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, name, nil, parser.ParseComments|parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	lineOf := func(pos token.Pos) int { return fset.PositionFor(pos, false).Line }
	first, comments := 1, file.Comments
	add := func(line, last int) {
		span := Span{File: name, First: first, Last: last, Line: line}
		for ; len(comments) > 0 && lineOf(comments[0].Pos()) <= last; comments = comments[1:] {
			if word := In(comments[0]); word != Unstated && lineOf(comments[0].Pos()) <= line {
				span.Word = word
			}
		}
		spans, first = append(spans, span), last+1
	}
	for _, decl := range file.Decls {
		add(lineOf(decl.Pos()), lineOf(decl.End()))
	}
	add(math.MaxInt32, math.MaxInt32)
	spans[len(spans)-1].Line = spans[len(spans)-1].First
	return spans, nil
}

// Tree returns the spans of the Go files in and below dir. Test files are not cases, and are left out.
func Tree(dir string) (spans []Span, err error) {
	err = filepath.WalkDir(dir, func(name string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go") {
			return err
		}
		more, err := File(name)
		spans = append(spans, more...)
		return err
	})
	return spans, err
}
