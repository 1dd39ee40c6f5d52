package effects

import (
	"go/ast"
	"go/types"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
)

// Skim returns the summary of a package that neither has nor imports a directive. All that matters of
// its functions is whether they can run other code or get round the types, and their syntax shows that.
func Skim(pkg *types.Package, files []*ast.File, info *types.Info, imported []*Summary) *Summary {
	s := skimmer{pkg: pkg, info: info, imported: map[string]*Summary{}, traits: map[*types.Func]Traits{}, callers: map[*types.Func][]*types.Func{}}
	for _, summary := range imported {
		s.imported[summary.Path] = summary
	}
	var declared []*types.Func
	for _, file := range files {
		for _, decl := range file.Decls {
			if decl, ok := decl.(*ast.FuncDecl); ok {
				if fn, ok := info.Defs[decl.Name].(*types.Func); ok {
					declared = append(declared, fn)
					s.skim(fn, decl)
				}
			}
		}
	}
	for _, fn := range declared {
		s.spread(fn)
	}
	funcs := map[string]*Effects{}
	for _, fn := range declared {
		if fn.Exported() {
			funcs[gotype.FuncName(fn)] = &Effects{Traits: s.traits[fn]}
		}
	}
	return &Summary{Path: pkg.Path(), Funcs: sortedFuncs(funcs)}
}

type skimmer struct {
	pkg      *types.Package
	info     *types.Info
	imported map[string]*Summary
	traits   map[*types.Func]Traits
	callers  map[*types.Func][]*types.Func
}

func (s *skimmer) spread(fn *types.Func) {
	for _, caller := range s.callers[fn] {
		if more := s.traits[caller] | s.traits[fn]&^recovers; more != s.traits[caller] {
			s.traits[caller] = more
			s.spread(caller)
		}
	}
}

func (s *skimmer) skim(fn *types.Func, decl *ast.FuncDecl) {
	if decl.Body == nil {
		s.traits[fn] = CallsUnknown | BypassesTypes
		return
	}
	var traits Traits
	ast.Inspect(decl.Body, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.GoStmt:
			traits |= Spawns
		case *ast.RangeStmt:
			if t := s.info.TypeOf(n.X); t == nil || gotype.Is[*types.Signature](t) {
				traits |= CallsUnknown
			}
		case *ast.TypeAssertExpr:
			traits |= s.asserted(n.Type)
		case *ast.CaseClause:
			for _, e := range n.List {
				traits |= s.asserted(e)
			}
		case *ast.CallExpr:
			traits |= s.call(fn, n)
		}
		return true
	})
	s.traits[fn] = traits
}

// asserted returns the traits of an assertion to the type e. One that gives a pointer which may be
// to a field of a node lets the function write what its signature does not show.
func (s *skimmer) asserted(e ast.Expr) Traits {
	if tv := s.info.Types[e]; tv.IsType() && gotype.Named(tv.Type) == nil && gotype.Is[*types.Pointer](tv.Type) && gotype.Named(gotype.Elem(tv.Type)) == nil {
		return BypassesTypes
	}
	return 0
}

func (s *skimmer) call(caller *types.Func, call *ast.CallExpr) Traits {
	if tv := s.info.Types[call.Fun]; tv.IsType() {
		if gotype.IsUnsafePointer(tv.Type) || gotype.IsUnsafePointer(s.info.TypeOf(call.Args[0])) {
			return BypassesTypes
		}
		return 0
	}
	if _, literal := ast.Unparen(call.Fun).(*ast.FuncLit); literal {
		return 0
	}
	if b, ok := typeutil.Callee(s.info, call).(*types.Builtin); ok {
		if b.Name() == "recover" {
			return recovers
		}
		return 0
	}
	fn := typeutil.StaticCallee(s.info, call)
	switch {
	case fn == nil:
		return CallsUnknown
	case fn.Pkg() == s.pkg:
		s.callers[fn.Origin()] = append(s.callers[fn.Origin()], caller)
		return 0
	case standardRoot(fn.Pkg()) != "":
		return standardTraits(fn)
	}
	if summary := s.imported[fn.Pkg().Path()]; summary != nil && summary.lookup(fn) != nil {
		return summary.lookup(fn).Traits &^ recovers
	}
	return CallsUnknown | BypassesTypes
}

func standardTraits(fn *types.Func) Traits {
	root := standardRoot(fn.Pkg())
	if gotype.FuncName(fn) == "sync.Pool.Get" {
		return CallsUnknown
	}
	if !sealedRoots[root] {
		return CallsUnknown | BypassesTypes
	}
	if isDeferredCallback(gotype.FuncName(fn)) {
		return CallsUnknown | Spawns
	}
	for _, t := range gotype.Parts(fn.Signature().Params()) {
		if gotype.Is[*types.Signature](t) || gotype.Is[*types.Interface](t) && !gotype.IsEmptyInterface(t) && root != "errors" {
			return CallsUnknown
		}
	}
	return 0
}

// isDeferredCallback reports whether the function calls its argument later, on another goroutine.
func isDeferredCallback(name string) bool {
	switch name {
	case "time.AfterFunc", "context.AfterFunc", "runtime.SetFinalizer", "runtime.AddCleanup", "sync.WaitGroup.Go":
		return true
	}
	return false
}
