package source

import (
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"math/big"
	"slices"
	"strings"
	"sync"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/annot"
	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
)

func (p *Program) AddContracts(contracts *annot.Package) {
	maps.Copy(p.Contracts, contracts.Funcs)
	for _, s := range contracts.Structs {
		p.Structs[s.Name], p.StructList = s, append(p.StructList, s)
		if s.Edges != nil {
			p.EdgeSlots = append(p.EdgeSlots, s.Edges.Slots...)
		}
	}
	for _, pure := range contracts.Pure {
		p.Pures[pure.Object] = pure.Pos
	}
	p.EdgeSlots = append(p.EdgeSlots, contracts.Slots...)
}

func (p *Program) Build(syntax []*ast.File, info *types.Info) {
	modelPkg, modelFiles, modelInfo := p.readModels()
	copier := newCopier(info, p.Marker.copied)
	p.Marker.info = copier.to
	files := copier.files(syntax)

	// In naive form every variable is a cell, which is how lowering wants to see it.
	p.SSA = ssa.NewProgram(p.fset, ssa.NaiveForm|ssa.BareInits)
	created := map[*types.Package]bool{}
	var create func(pkgs []*types.Package)
	create = func(pkgs []*types.Package) {
		for _, pkg := range pkgs {
			if !created[pkg] {
				created[pkg] = true
				p.SSA.CreatePackage(pkg, nil, nil, true)
				create(pkg.Imports())
			}
		}
	}
	create(append(slices.Clone(p.Pkg.Imports()), p.Marker.Pkg))
	built := p.SSA.CreatePackage(p.Pkg, files, copier.to, false)
	built.Build()
	p.Models = p.SSA.CreatePackage(modelPkg, modelFiles, modelInfo, false)
	p.Models.Build()

	p.Init = built.Func("init")
	p.addFunc(p.Init)
	for _, file := range files {
		ast.Inspect(file, func(n ast.Node) bool {
			switch n := n.(type) {
			case *ast.FuncDecl:
				if fn := p.SSA.FuncValue(copier.to.Defs[n.Name].(*types.Func)); fn != nil && n.Name.Name != "_" {
					p.addFunc(fn)
				}
			case *ast.InterfaceType:
				for _, method := range n.Methods.List {
					for _, name := range method.Names {
						p.InterfaceMethods[name.Name] = true
					}
				}
			case *ast.Ident:
				if v, ok := copier.to.Defs[n].(*types.Var); ok {
					p.Vars[v.Pos()] = v
				}
			}
			return true
		})
	}
}

func (p *Program) addFunc(fn *ssa.Function) {
	p.Funcs = append(p.Funcs, fn)
	if fn.Signature.Recv() != nil {
		p.Methods[fn.Name()] = append(p.Methods[fn.Name()], fn)
	}
	for _, literal := range fn.AnonFuncs {
		p.addFunc(literal)
	}
}

func (p *Program) IsNode(t types.Type) bool {
	s := p.Structs[gotype.Origin(t)]
	return s != nil && s.Edges != nil
}

// IsAware reports whether t is a named type of a package that may know of directives.
func (p *Program) IsAware(t types.Type) bool {
	return gotype.Origin(t) != nil && p.AwareOf(gotype.Origin(t).Pkg())
}

func (p *Program) AwareOf(pkg *types.Package) bool {
	return pkg == p.Pkg || pkg != nil && p.Aware[pkg.Path()]
}

// ContractOf returns the directives of the function that fn is, or is an instance or wrapper of, or nil.
func (p *Program) ContractOf(fn *ssa.Function) *annot.Func {
	if obj, ok := fn.Object().(*types.Func); ok {
		return p.Contracts[obj.Origin()]
	}
	return nil
}

// HasContract reports whether callers know fn by its contract. That it is a helper does not make one.
func (p *Program) HasContract(fn *ssa.Function) bool {
	c := p.ContractOf(fn)
	return c != nil && c.HasContract && (!c.Helper || Demands(c) || len(c.Ensures) > 0 || c.Trusted != "" || c.Invalid)
}

// Demands reports whether a contract asks something of callers.
func Demands(c *annot.Func) bool {
	return len(c.Requires) > 0 || c.Footprint != nil || len(c.Ghosts) > 0
}

// TypeArguments binds the type parameters of the function that fn is an instance of, as seen from outer.
func TypeArguments(fn *ssa.Function, outer gotype.Binding) gotype.Binding {
	obj, ok := fn.Object().(*types.Func)
	if !ok {
		return outer
	}
	sig, args := obj.Origin().Signature(), slices.Clone(fn.TypeArgs())
	params := sig.TypeParams()
	if recv := gotype.ReceiverOf(obj); recv != nil {
		if params = sig.RecvTypeParams(); len(args) == 0 {
			args = gotype.Parts(recv)
		}
	}
	for i, arg := range args {
		args[i] = outer.Apply(arg)
	}
	return gotype.Bind(params, args)
}

func DisplayName(fn *ssa.Function) string {
	if fn.Parent() != nil {
		return DisplayName(fn.Parent()) + strings.TrimPrefix(fn.Name(), fn.Parent().Name())
	}
	obj, ok := fn.Object().(*types.Func)
	if !ok {
		return fn.Name()
	}
	if recv := gotype.ReceiverOf(obj); recv != nil {
		return recv.Obj().Name() + "." + obj.Name()
	}
	return obj.Name()
}

func (p *Program) InTestFile(fn *ssa.Function) bool {
	return strings.HasSuffix(p.fset.PositionFor(fn.Pos(), false).Filename, "_test.go")
}

func (p *Program) PackageVariables() (vars []*types.Var) {
	for _, name := range p.Pkg.Scope().Names() {
		if v, ok := p.Pkg.Scope().Lookup(name).(*types.Var); ok {
			vars = append(vars, v)
		}
	}
	return vars
}

// Limits returns the least and the greatest value of an integer type.
func (p *Program) Limits(t types.Type) (lo, hi *big.Int) {
	bits, signed := uint(8*p.Sizes.Sizeof(types.Default(gotype.Under(t)))), gotype.BasicInfo(t)&types.IsUnsigned == 0
	lo = new(big.Int)
	if signed {
		bits--
		lo.Lsh(big.NewInt(-1), bits)
	}
	hi = new(big.Int).Lsh(big.NewInt(1), bits)
	return lo, hi.Sub(hi, big.NewInt(1))
}

// A Program is a package in SSA form, with the directives that bear on it.
type Program struct {
	flow
	fset   *token.FileSet
	Pkg    *types.Package
	Sizes  types.Sizes
	SSA    *ssa.Program
	Marker *marker
	Models *ssa.Package

	// Funcs lists the functions in the source, literals and the initializer included.
	Funcs   []*ssa.Function
	Init    *ssa.Function
	Methods map[string][]*ssa.Function
	// InterfaceMethods holds the names of the methods in the package's interfaces.
	InterfaceMethods map[string]bool
	Vars             map[token.Pos]*types.Var

	Contracts  map[*types.Func]*annot.Func
	Structs    map[*types.TypeName]*annot.Struct
	StructList []*annot.Struct
	EdgeSlots  []annot.Slot
	Pures      map[types.Object]token.Pos
	Aware      map[string]bool
	Twins      [][2]string
	Errors     []string

	Mu     sync.Mutex
	graphs map[*ssa.Function]*FlowGraph
}

func NewProgram(fset *token.FileSet, pkg *types.Package, sizes types.Sizes, contracts *annot.Package) *Program {
	return &Program{
		fset: fset, Pkg: pkg, Sizes: sizes, Marker: newMarker(contracts),
		Methods: map[string][]*ssa.Function{}, InterfaceMethods: map[string]bool{}, Vars: map[token.Pos]*types.Var{},
		Contracts: map[*types.Func]*annot.Func{}, Structs: map[*types.TypeName]*annot.Struct{}, Pures: map[types.Object]token.Pos{},
		Aware: map[string]bool{}, graphs: map[*ssa.Function]*FlowGraph{},
	}
}
