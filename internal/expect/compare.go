package expect

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
)

// A Diagnostic is a finding of the verifier. Its File is spelled as that of the spans.
type Diagnostic struct {
	File              string
	Line              int
	Category, Message string
}

// A Miss is a span that did not get what it expects.
type Miss struct {
	Span
	Got []Diagnostic
}

func (m Miss) String() string {
	lines := []string{fmt.Sprintf("%s:%d: want %s, got %d diagnostics", m.File, m.Line, cmp.Or(m.Word, Proved), len(m.Got))}
	for _, d := range m.Got {
		lines = append(lines, fmt.Sprintf("%s:%d: %s: %s", d.File, d.Line, d.Category, d.Message))
	}
	return strings.Join(lines, "\n")
}

// Compare returns the spans whose word the diagnostics do not meet.
func Compare(spans []Span, found []Diagnostic) (misses []Miss) {
	got := make([][]Diagnostic, len(spans))
	var catching, stray []string // the files with a Caught, and those with a diagnostic on an Unstated
	for i, s := range spans {
		for _, d := range found {
			if s.Holds(d.File, d.Line) {
				got[i] = append(got[i], d)
			}
		}
		if s.Word == Caught {
			catching = append(catching, s.File)
		} else if s.Word == Unstated && len(got[i]) > 0 {
			stray = append(stray, s.File)
		}
	}
	for i, s := range spans {
		switch {
		case s.Word.metBy(got[i]):
		case s.Word == Unstated && slices.ContainsFunc(catching, func(file string) bool { return inFolderOf(file, s.File) }):
		case s.Word == Caught && slices.ContainsFunc(stray, func(file string) bool { return inFolderOf(s.File, file) }):
		default:
			misses = append(misses, Miss{s, got[i]})
		}
	}
	return misses
}

// inFolderOf reports whether file is in or below the folder that holds anchor.
func inFolderOf(anchor, file string) bool {
	folder, _ := filepath.Split(anchor)
	return strings.HasPrefix(file, folder)
}

func (w Word) metBy(got []Diagnostic) bool {
	has := func(category Word) bool {
		return slices.ContainsFunc(got, func(d Diagnostic) bool { return Word(d.Category) == category })
	}
	switch w {
	case Any:
		return true
	case Unstated, Proved:
		return len(got) == 0
	case Caught:
		return len(got) > 0
	case Rejected:
		return len(got) > 0 && !has("invalid")
	}
	return has(w)
}
