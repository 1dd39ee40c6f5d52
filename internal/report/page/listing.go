package page

import (
	"go/token"
	"strings"

	"github.com/reachvet/reachvet/internal/report/source"
	"github.com/reachvet/reachvet/internal/verdict"
)

// A line is one line of source in a listing.
type line struct {
	Number  int
	Text    string
	Comment bool
	Failing bool
	Steps   []int // the numbers of the steps of the run that lie on it
}

// listing returns the lines from pos to end and the comment above them, with those of a failure marked.
func (c *collector) listing(pos, end token.Pos, f *verdict.Failure) []line {
	if !pos.IsValid() {
		return nil
	}
	start := source.Position(c.pkg.Fset, pos)
	text := c.files.Lines(start.Filename)
	first, last := start.Line, source.Position(c.pkg.Fset, max(pos, end)).Line
	if last < first || last > len(text) {
		return nil
	}
	for first > 1 && isComment(text[first-2]) {
		first--
	}
	lines := make([]line, last-first+1)
	for i := range lines {
		lines[i] = line{Number: first + i, Text: text[first+i-1], Comment: isComment(text[first+i-1])}
	}
	if f == nil {
		return lines
	}
	lineAt := func(pos token.Pos) *line {
		if p := source.Position(c.pkg.Fset, pos); p.Filename == start.Filename && first <= p.Line && p.Line <= last {
			return &lines[p.Line-first]
		}
		return &line{}
	}
	lineAt(f.Pos).Failing = true
	for i, step := range f.Related {
		l := lineAt(step.Pos)
		l.Steps = append(l.Steps, i+1)
	}
	return lines
}

// lineOf returns the line with pos, for a step that may lie in a callee and so outside the listing.
func (c *collector) lineOf(pos token.Pos) string {
	p := source.Position(c.pkg.Fset, pos)
	if text := c.files.Lines(p.Filename); p.IsValid() && p.Line <= len(text) {
		return strings.TrimSpace(text[p.Line-1])
	}
	return ""
}

func isComment(line string) bool { return strings.HasPrefix(strings.TrimSpace(line), "//") }
