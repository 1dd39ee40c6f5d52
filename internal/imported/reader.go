package imported

import (
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"path"
	"slices"
	"strings"
)

// A Reader reads the imports of one package. It is not safe for concurrent use.
type Reader struct {
	fset      *token.FileSet
	sizes     types.Sizes
	hosts     map[string]*types.Package
	listings  map[string]Listing
	libraries map[string]*library
	made      []*types.Package
}

// NewReader returns a reader for what pkg imports, directly or not. The standard library needs no listings.
func NewReader(fset *token.FileSet, pkg *types.Package, sizes types.Sizes, listings []Listing) *Reader {
	r := &Reader{fset: fset, sizes: sizes, hosts: map[string]*types.Package{}, listings: map[string]Listing{}, libraries: map[string]*library{}}
	for todo := slices.Clone(pkg.Imports()); len(todo) > 0; todo = todo[1:] {
		if p := todo[0]; r.hosts[p.Path()] == nil {
			r.hosts[p.Path()], todo = p, append(todo, p.Imports()...)
		}
	}
	for _, l := range listings {
		r.listings[l.Path] = l
	}
	return r
}

var standardRoots = strings.Fields(`archive bufio bytes cmp compress container context crypto database debug embed encoding
	errors expvar flag fmt go hash html image index internal io iter log maps math mime net os path plugin reflect
	regexp runtime slices sort strconv strings structs sync syscall testing text time unicode unique unsafe vendor weak`)

// HasStandardPath reports whether an import path begins as those of the standard library do.
func HasStandardPath(importPath string) bool {
	root, _, _ := strings.Cut(importPath, "/")
	return slices.Contains(standardRoots, root)
}

// IsStandard reports whether an import path is that of a standard package, and not of a module that is named like one.
func (r *Reader) IsStandard(importPath string) bool {
	_, listed := r.listings[importPath]
	return !listed && HasStandardPath(importPath)
}

func (r *Reader) library(importPath string) *library {
	l := r.libraries[importPath]
	if l == nil {
		l = &library{
			Listing: r.listings[importPath], fset: r.fset, standard: r.IsStandard(importPath), host: r.hosts[importPath],
			decls: map[string]*declaration{}, methods: map[string][]*declaration{}, added: map[string]types.Object{},
		}
		if l.Path = importPath; l.host != nil {
			l.Name = l.host.Name()
		} else if l.Name == "" {
			l.Name = path.Base(strings.TrimSuffix(importPath, "/v2"))
		}
		r.libraries[importPath] = l
	}
	return l
}

// Made returns the packages that hold the objects made since it was last called.
func (r *Reader) Made() (made []*types.Package) {
	made, r.made = r.made, nil
	return made
}

// Lookup returns the object of a package-level name, or nil.
func (r *Reader) Lookup(importPath, name string) types.Object {
	l := r.library(importPath)
	if _, tried := l.added[name]; !tried && l.known(name) == nil {
		l.added[name] = nil
		if d := l.find(name); d != nil {
			r.declare(l, d)
		}
	}
	return l.known(name)
}

// declare makes the objects of a declaration, and of those in its package that it needs.
func (r *Reader) declare(l *library, d *declaration) {
	u := r.newUnit(l)
	u.declaring = map[*declaration]bool{}
	u.include(d)
	pkg, _, ok := u.check()
	if !ok {
		return
	}
	for _, name := range pkg.Scope().Names() {
		if obj := pkg.Scope().Lookup(name); obj.Pkg() == pkg {
			l.added[name] = obj
		}
	}
	r.made = append(r.made, pkg)
}

// Package returns an imported package with all its types and the given names in scope, or nil if its source
// is needed for that and is not at hand.
func (r *Reader) Package(importPath string, names []string) *types.Package {
	l := r.library(importPath)
	if l.host != nil && !slices.ContainsFunc(names, func(name string) bool { return l.host.Scope().Lookup(name) == nil }) {
		return l.host
	}
	if l.parse(never, ""); l.lost {
		return nil
	}
	whole := types.NewPackage(importPath, l.Name)
	if l.host != nil {
		names = append(l.host.Scope().Names(), names...)
	}
	var imports []*types.Package
	for _, name := range slices.Sorted(maps.Keys(l.decls)) {
		if group, ok := l.decls[name].Decl.(*ast.GenDecl); ok && group.Tok == token.TYPE {
			names = append(slices.Clip(names), name)
		}
	}
	for _, name := range names {
		obj := r.Lookup(importPath, name)
		if obj == nil {
			return nil
		}
		whole.Scope().Insert(obj)
	}
	for _, f := range l.files {
		for _, spec := range f.syntax.Imports {
			if p := r.view(r.library(l.importPath(spec))); !slices.ContainsFunc(imports, func(q *types.Package) bool { return q.Path() == p.Path() }) {
				imports = append(imports, p)
			}
		}
	}
	whole.SetImports(imports)
	whole.MarkComplete()
	return whole
}

// view returns a package with the objects that a library has so far.
func (r *Reader) view(l *library) *types.Package {
	if l.host != nil && len(l.added) == 0 {
		return l.host
	}
	p := types.NewPackage(l.Path, l.Name)
	names := slices.Collect(maps.Keys(l.added))
	if l.host != nil {
		names = append(names, l.host.Scope().Names()...)
		p.SetImports(l.host.Imports())
	}
	for _, name := range names {
		if obj := l.known(name); obj != nil {
			p.Scope().Insert(obj)
		}
	}
	p.MarkComplete()
	return p
}
