package annot

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
)

// A fileScope resolves the names that are not declared in a function. It does not change once its
// package has been read, so the defines of a package can be expanded from many others at once.
type fileScope struct {
	home    *Package
	imports []importName // the first of a name counts
	finder  *objectFinder
}

// An importName is what a file calls a package. The name of a dot import is ".".
type importName struct{ Name, Path string }

// newScope returns a scope with the given imports, and then those of the whole package: Go does
// not let a file import a package that only its comments use.
func (r *reader) newScope(imports []importName) *fileScope {
	var others []importName
	for _, pkg := range r.pkg.Imports() {
		if name := (importName{pkg.Name(), pkg.Path()}); !slices.Contains(imports, name) {
			others = append(others, name)
		}
	}
	slices.SortFunc(others, func(a, b importName) int { return cmp.Compare(a.Path, b.Path) })
	return &fileScope{home: r.out, imports: append(imports, others...), finder: r.finder}
}

func (r *reader) scopeOf(file *ast.File) *fileScope {
	var imports []importName
	for _, spec := range file.Imports {
		if name := r.info.PkgNameOf(spec); name != nil && name.Name() != "_" {
			imports = append(imports, importName{name.Name(), name.Imported().Path()})
		}
	}
	return r.newScope(imports)
}

// lookup returns the package-level, dot-imported or predeclared object of a name, or nil.
func (s *fileScope) lookup(name string) types.Object {
	if obj := s.finder.find(s.home.Types.Path(), name); obj != nil {
		return obj
	}
	for _, imp := range s.imports {
		if imp.Name == "." && token.IsExported(name) {
			if obj := s.finder.find(imp.Path, name); obj != nil {
				return obj
			}
		}
	}
	return types.Universe.Lookup(name)
}

func (s *fileScope) importPath(name string) (string, bool) {
	for _, imp := range s.imports {
		if imp.Name == name {
			return imp.Path, true
		}
	}
	return "", false
}

// An objectFinder finds package-level objects by import path and name.
type objectFinder struct {
	packages map[string]*types.Package
	// standIns replaces constants, variables and aliases that export data lacks.
	standIns map[qualifiedName]types.Object
}

type qualifiedName struct{ Path, Name string }

func newObjectFinder(pkg *types.Package, imports []*Package) *objectFinder {
	f := &objectFinder{packages: map[string]*types.Package{}, standIns: map[qualifiedName]types.Object{}}
	f.add(pkg)
	for _, imported := range imports {
		f.add(imported.Types)
	}
	return f
}

func (f *objectFinder) add(pkg *types.Package) {
	if pkg == nil || f.packages[pkg.Path()] != nil {
		return
	}
	f.packages[pkg.Path()] = pkg
	for _, imported := range pkg.Imports() {
		f.add(imported)
	}
}

func (f *objectFinder) find(path, name string) types.Object {
	if pkg := f.packages[path]; pkg != nil {
		if obj := pkg.Scope().Lookup(name); obj != nil {
			return obj
		}
	}
	return f.standIns[qualifiedName{path, name}]
}
