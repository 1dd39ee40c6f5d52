package library_test

import (
	"go/ast"
	"go/build"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// literals returns the string literals, other than import paths, in the files that match a pattern and are no tests.
func literals(t *testing.T, pattern string) (list []string) {
	names, err := filepath.Glob(pattern)
	if err != nil || len(names) == 0 {
		t.Fatalf("no file matches %s: %v", pattern, err)
	}
	for _, name := range names {
		if strings.HasSuffix(name, "_test.go") {
			continue
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.SkipObjectResolution)
		if err != nil {
			t.Fatal(err)
		}
		ast.Inspect(file, func(n ast.Node) bool {
			if literal, ok := n.(*ast.BasicLit); ok && literal.Kind == token.STRING {
				text, _ := strconv.Unquote(literal.Value)
				list = append(list, text)
			}
			_, isImport := n.(*ast.ImportSpec)
			return !isImport
		})
	}
	return list
}

// standard returns the standard package that has this import path, or nil.
func standard(path string) *types.Package {
	if _, err := build.ImportDir(filepath.Join(build.Default.GOROOT, "src", path), 0); err != nil || path == "" {
		return nil
	}
	pkg, _ := importer.Default().Import(path)
	return pkg
}

// functionsNamed returns the exported functions and methods that some words name: in full, or by a package and a name.
func functionsNamed(words []string) (names []string) {
	for _, word := range words {
		path, member, qualified := strings.Cut(word, ".")
		pkg := standard(path)
		switch {
		case pkg == nil, strings.HasSuffix(word, "."):
		case qualified && token.IsExported(strings.Split(member, ".")[0]):
			names = append(names, word)
		case !qualified:
			for _, name := range words {
				if fn, ok := pkg.Scope().Lookup(name).(*types.Func); ok && fn.Exported() {
					names = append(names, path+"."+name)
				}
			}
		}
	}
	return names
}

// A model is chosen by the name of its function, so a new one adds that name to the code that is read here.
func TestEveryModelIsCompared(t *testing.T) {
	var compared []string
	for _, c := range comparisons {
		compared = append(compared, strings.Fields(c.functions)...)
	}
	for name := range exits {
		compared = append(compared, name)
	}
	modelled := functionsNamed(slices.Concat(literals(t, "*.go"), literals(t, "../execute/library.go"), literals(t, "../execute/sync.go")))
	if !slices.Contains(modelled, "slices.Insert") || !slices.Contains(modelled, "sync.Once.Do") {
		t.Fatalf("the names of the models are no longer found, but for %v", modelled)
	}
	slices.Sort(modelled)
	for _, name := range slices.Compact(modelled) {
		if !slices.Contains(compared, name) {
			t.Errorf("%s may have a model, and has no comparison", name)
		}
	}
}
