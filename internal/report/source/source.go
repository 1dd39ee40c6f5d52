// Package source finds the files that a verdict speaks of, for the reports.
package source

import (
	"go/token"
	"os"
	"path/filepath"
	"strings"
)

// Files reads each file once. Its zero value is ready for use.
type Files struct {
	lines map[string][]string
}

// Lines returns the lines of a file without their ends, or nil if it cannot be read.
// A byte order mark stays, since Go's columns count it.
func (f *Files) Lines(filename string) []string {
	lines, ok := f.lines[filename]
	if ok {
		return lines
	}
	if data, err := os.ReadFile(filename); err == nil {
		lines = strings.Split(strings.ReplaceAll(string(data), "\r\n", "\n"), "\n")
	}
	if f.lines == nil {
		f.lines = map[string][]string{}
	}
	f.lines[filename] = lines
	return lines
}

// Position returns where pos lies in the Go file of its package. It follows a //line directive
// only out of what cgo has generated, since the others may name files that do not exist.
func Position(fset *token.FileSet, pos token.Pos) token.Position {
	p := fset.PositionFor(pos, false)
	if !strings.HasSuffix(p.Filename, ".go") || strings.HasSuffix(p.Filename, ".cgo1.go") {
		return fset.Position(pos)
	}
	return p
}

// Relative returns filename relative to root, with forward slashes, if it lies under root.
func Relative(root, filename string) (rel string, ok bool) {
	root, err := filepath.Abs(root)
	if err != nil {
		return "", false
	}
	if filename, err = filepath.Abs(filename); err != nil {
		return "", false
	}
	if rel, err = filepath.Rel(root, filename); err != nil || !filepath.IsLocal(rel) {
		return "", false
	}
	return filepath.ToSlash(rel), true
}
