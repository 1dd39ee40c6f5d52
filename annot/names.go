package annot

import (
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// A meaning is what a name stands for. At most one field is set.
type meaning struct {
	binding *binding
	value   Expr // a parameter or result
	typ     types.Type
	object  types.Object
	path    string   // of an imported package
	misuse  *failure // why the result of this name cannot be used
}

// resolve looks a name up from the innermost scope outwards.
func (c *checker) resolve(s *syntax) meaning {
	name := s.text
	if name == "_" {
		return meaning{}
	}
	b, local := c.binding(name), c.local(name)
	switch {
	case b != nil && (local == nil || local.Pos() < b.from):
		return meaning{binding: b}
	case local != nil:
		return meaning{object: local}
	case c.typeParams[name] != nil:
		return meaning{typ: c.typeParams[name]}
	}
	if c.fn != nil && c.scope == nil {
		if m := c.signatureName(s); m != (meaning{}) {
			return m
		}
	}
	obj := c.d.scope.lookup(name)
	if path, ok := c.d.scope.importPath(name); ok && (obj == nil || obj.Parent() == types.Universe) {
		return meaning{path: path}
	}
	return meaning{object: obj}
}

// signatureName returns the parameter or result that a name in a contract stands for, if any.
func (c *checker) signatureName(s *syntax) meaning {
	if i := slices.Index(c.fn.names.Params, s.text); i >= 0 {
		return meaning{value: &Param{c.source(s, paramsOf(c.fn.Object)[i].Type()), i}}
	}
	results := c.fn.Object.Signature().Results()
	i := slices.Index(c.fn.names.Results, s.text)
	if i >= 0 && !c.results {
		return meaning{misuse: c.failure(s, "the result %s exists only in a postcondition", s.text)}
	}
	if i < 0 {
		var ok bool
		if i, ok = resultIndex(s.text); !ok || !c.results || i >= results.Len() {
			return meaning{}
		}
		if s.text == "result" && results.Len() > 1 {
			return meaning{misuse: c.failure(s, "result is ambiguous: %s has %d results; use their names, or result0 to result%d",
				c.fn.Object.Name(), results.Len(), results.Len()-1)}
		}
	}
	return meaning{value: &Result{c.source(s, results.At(i).Type()), i}}
}

func resultIndex(name string) (int, bool) {
	digits, ok := strings.CutPrefix(name, "result")
	if !ok || digits == "" {
		return 0, ok
	}
	i, err := strconv.Atoi(digits)
	return i, err == nil && strconv.Itoa(i) == digits
}

// isFootprint reports whether s is the built-in footprint, which only a value of its name hides.
func (c *checker) isFootprint(s *syntax) bool {
	if !s.isName("footprint") {
		return false
	}
	m := c.resolve(s)
	return m.binding == nil && m.value == nil && !is[*types.Var](m.object) && !is[*types.Const](m.object)
}

func (c *checker) name(s *syntax, hint types.Type) Expr {
	if c.isFootprint(s) {
		return c.footprintSet(s, hint)
	}
	switch m := c.resolve(s); {
	case m.binding != nil:
		if m.binding.Type == nil {
			panic(&failure{})
		}
		c.uses[m.binding.Var]++
		return &Bound{c.source(s, m.binding.Type), m.binding.Var}
	case m.value != nil:
		return m.value
	case m.misuse != nil:
		panic(m.misuse)
	case m.typ != nil:
		c.fail(s, "%s is a type, not a value", s.text)
	case m.path != "":
		c.fail(s, "%s is a package, not a value", s.text)
	case m.object != nil:
		return c.object(s, m.object)
	}
	panic(c.undefined(s))
}

func (c *checker) object(s *syntax, obj types.Object) Expr {
	c.mention(obj)
	switch obj := obj.(type) {
	case *types.Nil:
		return &Const{Source: c.source(s, obj.Type())}
	case *types.Const:
		if obj == types.Universe.Lookup("iota") || isBasic(obj.Type(), types.IsComplex) {
			c.fail(s, "%s cannot be used in a contract", c.text(s))
		}
		return &Const{c.source(s, obj.Type()), obj.Val()}
	case *types.Var:
		c.checkRangeVariable(s, obj)
		if s.kind != nameSyntax || c.local(s.text) != obj {
			return &Global{c.source(s, obj.Type()), obj}
		}
		if i := slices.Index(paramsOf(c.fn.Object), obj); i >= 0 && c.inOld {
			return &Param{c.source(s, obj.Type()), i}
		}
		return &Local{c.source(s, obj.Type()), obj}
	case *types.TypeName:
		panic(c.failure(s, "%s is a type, not a value", c.text(s)))
	}
	panic(c.failure(s, "%s is a function, not a value that a contract can use", c.text(s)))
}

// mention notes a package-level object that importers will have to find.
func (c *checker) mention(obj types.Object) {
	if c.scope == nil && obj.Pkg() != nil {
		c.r.mentioned[obj] = true
	}
}

// packageOf returns the import path if s is pkg.Name.
func (c *checker) packageOf(s *syntax) string {
	if s.kind != selectorSyntax || s.x.kind != nameSyntax {
		return ""
	}
	return c.resolve(s.x).path
}

func (c *checker) member(s *syntax, path string) types.Object {
	finder := c.d.scope.finder
	obj := finder.find(path, s.y.text)
	if obj == nil {
		f := c.failure(s.y, "undefined: %s", c.text(s))
		if pkg := finder.packages[path]; pkg != nil {
			f.err.suggest(s.y.text, slices.DeleteFunc(slices.Clone(pkg.Scope().Names()), func(name string) bool { return !token.IsExported(name) }))
		}
		panic(f)
	}
	if !obj.Exported() {
		c.fail(s.y, "%s is not exported", c.text(s))
	}
	return obj
}

func (c *checker) undefined(s *syntax) *failure {
	name := s.text
	_, isResult := resultIndex(name)
	_, isBuiltin := builtins[name]
	switch {
	case isResult && c.results && c.fn.Object.Signature().Results().Len() == 0:
		return c.failure(s, "%s has no result", c.fn.Object.Name())
	case isResult && c.results:
		return c.failure(s, "%s has no %s: results are numbered from 0", c.fn.Object.Name(), name)
	case isResult:
		return c.failure(s, "%s exists only in a postcondition", name)
	case name == "self":
		return c.failure(s, "self exists only in the invariant of a type")
	case isBuiltin || name == "old" || c.d.scope.home.defines[name] != nil:
		return c.failure(s, "%s must be called, as in %s(...)", name, name)
	}
	if c.fn != nil && c.scope == nil {
		for _, d := range c.fn.contract {
			switch {
			case d.word != "let" || d.leadingName() != name:
			case c.inFootprint:
				return c.failure(s, "a footprint cannot use the let %s, which is itself read within the footprint", name)
			default:
				return c.failure(s, "a let can use only those above it, and %s is not", name)
			}
		}
		if c.fn.decl != nil && declares(c.r.info.Scopes[c.fn.decl.Type], name) {
			return c.failure(s, "%s is declared in the body of %s, which its contract cannot see", name, c.fn.Object.Name())
		}
	}
	f := c.failure(s, "undefined: %s", name)
	f.err.suggest(name, c.visibleNames())
	return f
}

func declares(scope *types.Scope, name string) bool {
	if scope == nil {
		return false
	}
	return scope.Lookup(name) != nil || slices.ContainsFunc(slices.Collect(scope.Children()), func(s *types.Scope) bool { return declares(s, name) })
}

func (c *checker) visibleNames() []string {
	names := slices.Concat([]string{"footprint", "nil", "true", "false"}, c.d.scope.home.Types.Scope().Names())
	names = slices.AppendSeq(names, maps.Keys(c.typeParams))
	for b := c.bindings; b != nil; b = b.outer {
		names = append(names, b.Name)
	}
	if c.fn != nil {
		names = append(names, c.fn.names.Params...)
	}
	if c.results {
		names = append(append(names, "result"), c.fn.names.Results...)
	}
	for scope := c.scope; scope != nil; scope = scope.Parent() {
		for _, name := range scope.Names() {
			if c.local(name) != nil {
				names = append(names, name)
			}
		}
	}
	return names
}
