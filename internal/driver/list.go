package driver

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"
)

// A listed is what go list says of a package.
type listed struct {
	ImportPath string // "p", or "p [q.test]" as it is compiled for the tests of q
	Dir        string
	Standard   bool
	Goroot     bool // true of the standard library's external tests too
	DepOnly    bool // no pattern names it
	ForTest    string
	Export     string
	Module     *analysis.Module
	Error      *struct{ Pos, Err string }

	Imports   []string
	ImportMap map[string]string

	GoFiles, CompiledGoFiles          []string
	CgoFiles, SwigFiles, SwigCXXFiles []string

	replaced map[string]string // by -overlay, of which go list says nothing
}

// graphFields leaves out the fields of listed that make go list compile.
const graphFields = "ImportPath,Dir,Standard,Goroot,DepOnly,ForTest,Module,Error,Imports,ImportMap," +
	"GoFiles,CgoFiles,SwigFiles,SwigCXXFiles"

func (l *listed) path() string {
	path, _, _ := strings.Cut(l.ImportPath, " [")
	return path
}

// own reports whether the package is the user's, and not a dependency.
func (l *listed) own() bool { return !l.Goroot && (l.Module == nil || l.Module.Main) }

func (l *listed) usesC() bool { return len(l.CgoFiles)+len(l.SwigFiles)+len(l.SwigCXXFiles) > 0 }

// files returns the Go files that the compiler would be given.
func (l *listed) files() []string {
	files := slices.Clone(l.GoFiles)
	if l.usesC() && l.CompiledGoFiles != nil {
		files = slices.Clone(l.CompiledGoFiles)
	}
	for i, name := range files {
		if !filepath.IsAbs(name) {
			name = filepath.Join(l.Dir, name)
		}
		files[i] = cmp.Or(l.replaced[name], name)
	}
	return files
}

func (l *listed) err() error {
	switch {
	case l.Error == nil:
		return nil
	case l.Error.Pos == "":
		return errors.New(strings.TrimSpace(l.Error.Err))
	}
	return fmt.Errorf("%s: %s", l.Error.Pos, strings.TrimSpace(l.Error.Err))
}

// list runs go list. With -deps, a package comes after all that it imports.
func (q *Query) list(ctx context.Context, flags []string, patterns []string) ([]*listed, error) {
	args := []string{"list", "-e", "-pgo=off", "-buildvcs=false"}
	if q.Tags != "" {
		args = append(args, "-tags="+q.Tags)
	}
	out, err := q.runGo(ctx, slices.Concat(args, flags, []string{"--"}, patterns)...)
	if err != nil {
		return nil, err
	}
	var all []*listed
	for decoder := json.NewDecoder(bytes.NewReader(out)); decoder.More(); {
		l := new(listed)
		if err := decoder.Decode(l); err != nil {
			return nil, fmt.Errorf("reading the output of go list: %w", err)
		}
		all = append(all, l)
	}
	return all, nil
}

func (q *Query) runGo(ctx context.Context, args ...string) ([]byte, error) {
	cmd := exec.CommandContext(ctx, cmp.Or(q.Go, "go"), args...)
	cmd.Dir = q.Dir
	if args[0] == "list" {
		cmd.Stderr = q.Stderr
	}
	out, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && len(exit.Stderr) > 0 {
		return nil, fmt.Errorf("go %s failed: %s", args[0], bytes.TrimSpace(exit.Stderr))
	} else if err != nil {
		return nil, fmt.Errorf("go %s failed: %w", args[0], err)
	}
	return out, nil
}
