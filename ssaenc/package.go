// Package ssaenc lowers Go functions with their contracts, by way of go/ssa, to heap programs.
//
// It decides what each Go construct does to the heap, which callees are followed and which are known
// by their contracts or effects, and where loops are cut. What it cannot model it forgets soundly, or
// reports as unsupported. It knows nothing of path axioms or solvers, and only reachvet's own
// packages can call it.
package ssaenc

import (
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"
	"sync"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/annot"
)

// Input is a type-checked package that has directives, or imports one that has.
type Input struct {
	Fset  *token.FileSet
	Files []*ast.File
	Pkg   *types.Package
	Info  *types.Info
	Sizes types.Sizes
	// Contracts holds the package's own directives, and Imports those of the packages that it rests on.
	Contracts *annot.Package
	Imports   []*annot.Package
	Summaries []*Summary
}

// A Package is an Input in SSA form, with the effects of its functions. It may lower several at once.
type Package struct {
	flow
	fset   *token.FileSet
	pkg    *types.Package
	sizes  types.Sizes
	prog   *ssa.Program
	marker *marker
	models *ssa.Package
	// funcs lists the functions in the source, literals and the initializer included.
	funcs   []*ssa.Function
	init    *ssa.Function
	methods map[string][]*ssa.Function
	// dynamic holds the names of the methods in the package's interfaces.
	dynamic map[string]bool
	vars    map[token.Pos]*types.Var

	contracts  map[*types.Func]*annot.Func
	structs    map[*types.TypeName]*annot.Struct
	structList []*annot.Struct
	slots      []annot.Slot
	pures      map[types.Object]token.Pos
	invariants []*invariant

	summaries  map[string]*Summary
	effects    map[*ssa.Function]*Effects
	formatting Effects
	twins      [][2]string
	pointedAt  Keys
	errors     []string

	mu     sync.Mutex
	graphs map[*ssa.Function]*flowGraph
	// keepers holds the recursive functions without a contract that were shown to keep the type invariants.
	keepers map[*ssa.Function]bool
}

// Load builds the package.
func Load(in Input) *Package {
	p := &Package{
		fset: in.Fset, pkg: in.Pkg, sizes: in.Sizes, marker: newMarker(in.Contracts),
		methods: map[string][]*ssa.Function{}, dynamic: map[string]bool{}, vars: map[token.Pos]*types.Var{},
		contracts: map[*types.Func]*annot.Func{}, structs: map[*types.TypeName]*annot.Struct{}, pures: map[types.Object]token.Pos{},
		summaries: map[string]*Summary{}, effects: map[*ssa.Function]*Effects{},
		graphs: map[*ssa.Function]*flowGraph{}, keepers: map[*ssa.Function]bool{},
	}
	for _, s := range in.Summaries {
		p.summaries[s.Path] = s
		p.twins, p.errors = append(p.twins, s.Twins...), append(p.errors, s.Errors...)
		p.formatting.add(&s.Formatting)
	}
	for _, contracts := range append(slices.Clone(in.Imports), in.Contracts) {
		p.addContracts(contracts)
	}
	p.build(in)
	p.findFlow()
	p.findTwinsAndErrors()
	p.findPointedAt()
	for _, inv := range p.invariants {
		p.findReads(inv)
	}
	p.findEffects()
	p.findEvidentKeepers()
	return p
}

func (p *Package) addContracts(contracts *annot.Package) {
	maps.Copy(p.contracts, contracts.Funcs)
	for _, s := range contracts.Structs {
		p.structs[s.Name], p.structList = s, append(p.structList, s)
		if len(s.Invariants) > 0 || s.Invalid {
			p.invariants = append(p.invariants, &invariant{Struct: s})
		}
		if s.Edges != nil {
			p.slots = append(p.slots, s.Edges.Slots...)
		}
	}
	for _, pure := range contracts.Pure {
		p.pures[pure.Object] = pure.Pos
	}
	p.slots = append(p.slots, contracts.Slots...)
}

func (p *Package) build(in Input) {
	modelPkg, modelFiles, modelInfo := p.readModels()
	copier := newCopier(in.Info, p.marker.copied)
	p.marker.info = copier.to
	files := copier.files(in.Files)

	// In naive form every variable is a cell, which is how lowering wants to see it.
	p.prog = ssa.NewProgram(in.Fset, ssa.NaiveForm|ssa.BareInits)
	created := map[*types.Package]bool{}
	var create func(pkgs []*types.Package)
	create = func(pkgs []*types.Package) {
		for _, pkg := range pkgs {
			if !created[pkg] {
				created[pkg] = true
				p.prog.CreatePackage(pkg, nil, nil, true)
				create(pkg.Imports())
			}
		}
	}
	create(append(slices.Clone(in.Pkg.Imports()), p.marker.pkg))
	built := p.prog.CreatePackage(in.Pkg, files, copier.to, false)
	built.Build()
	p.models = p.prog.CreatePackage(modelPkg, modelFiles, modelInfo, false)
	p.models.Build()

	p.init = built.Func("init")
	p.addFunc(p.init)
	for _, file := range files {
		ast.Inspect(file, func(n ast.Node) bool {
			switch n := n.(type) {
			case *ast.FuncDecl:
				if fn := p.prog.FuncValue(copier.to.Defs[n.Name].(*types.Func)); fn != nil && n.Name.Name != "_" {
					p.addFunc(fn)
				}
			case *ast.InterfaceType:
				for _, method := range n.Methods.List {
					for _, name := range method.Names {
						p.dynamic[name.Name] = true
					}
				}
			case *ast.Ident:
				if v, ok := copier.to.Defs[n].(*types.Var); ok {
					p.vars[v.Pos()] = v
				}
			}
			return true
		})
	}
}

func (p *Package) addFunc(fn *ssa.Function) {
	p.funcs = append(p.funcs, fn)
	if fn.Signature.Recv() != nil {
		p.methods[fn.Name()] = append(p.methods[fn.Name()], fn)
	}
	for _, literal := range fn.AnonFuncs {
		p.addFunc(literal)
	}
}

// findTwinsAndErrors looks for conversions between pointers to structs, and for errors that never change.
func (p *Package) findTwinsAndErrors() {
	made, assigned := map[*ssa.Global]bool{}, map[*ssa.Global]bool{}
	for _, fn := range p.funcs {
		instructions(fn, func(instr ssa.Instruction) {
			switch instr := instr.(type) {
			case *ssa.UnOp:
				return
			case *ssa.ChangeType:
				p.addTwins(instr.X.Type(), instr.Type())
			case *ssa.Convert:
				p.addTwins(instr.X.Type(), instr.Type())
			case *ssa.Store:
				global, _ := instr.Addr.(*ssa.Global)
				if call, ok := instr.Val.(*ssa.Call); ok && global != nil && fn == p.init && makesError(calleeName(call.Common())) {
					made[global] = true
					return
				}
			}
			for _, operand := range instr.Operands(nil) {
				if global, ok := (*operand).(*ssa.Global); ok {
					assigned[global] = true
				}
			}
		})
	}
	for global := range made {
		if !assigned[global] && global.Pkg.Pkg == p.pkg {
			p.errors = append(p.errors, objectName(global.Object()))
		}
	}
	for global := range assigned {
		p.errors = slices.DeleteFunc(p.errors, func(name string) bool { return global.Object() != nil && name == objectName(global.Object()) })
	}
	slices.Sort(p.errors)
	p.errors = slices.Compact(p.errors)
}

func makesError(name string) bool { return name == "errors.New" || name == "fmt.Errorf" }

func (p *Package) addTwins(from, to types.Type) {
	if !is[*types.Pointer](from) || !is[*types.Pointer](to) || !is[*types.Struct](elem(from)) || !is[*types.Struct](elem(to)) {
		return
	}
	if pair := [2]string{erased(elem(from)), erased(elem(to))}; pair[0] != pair[1] && !slices.Contains(p.twins, pair) {
		p.twins = append(p.twins, pair)
	}
}

// twinsOf returns the names of the types that a pointer to the struct type t may be converted to, its own first.
func (p *Package) twinsOf(t types.Type) []string {
	names := []string{erased(t)}
	for i := 0; i < len(names); i++ {
		for _, pair := range p.twins {
			if j := slices.Index(pair[:], names[i]); j >= 0 && !slices.Contains(names, pair[1-j]) {
				names = append(names, pair[1-j])
			}
		}
	}
	return names
}

// aliases returns key, which names t or a field of it, as each twin of t would have it.
func (p *Package) aliases(key Key, t types.Type) (keys []Key) {
	names := p.twinsOf(t)
	for _, name := range names {
		keys = append(keys, Key(strings.Replace(string(key), " "+names[0]+" ", " "+name+" ", 1)))
	}
	return keys
}

// Summary returns what importers need to know.
func (p *Package) Summary() *Summary {
	funcs := map[string]*Effects{}
	for _, fn := range p.funcs {
		if obj, ok := fn.Object().(*types.Func); ok && obj.Exported() {
			funcs[funcName(obj)] = p.effects[fn]
		}
	}
	return &Summary{Path: p.pkg.Path(), Aware: true, Funcs: sortedFuncs(funcs), Twins: p.twins, Errors: p.errors, Formatting: p.formatting}
}

func origin(t types.Type) *types.TypeName {
	if n := named(t); n != nil {
		return n.Origin().Obj()
	}
	return nil
}

func (p *Package) isNode(t types.Type) bool {
	s := p.structs[origin(t)]
	return s != nil && s.Edges != nil
}

// isAware reports whether t is a named type of a package that may know of directives.
func (p *Package) isAware(t types.Type) bool { return origin(t) != nil && p.awareOf(origin(t).Pkg()) }

func (p *Package) awareOf(pkg *types.Package) bool {
	return pkg == p.pkg || pkg != nil && p.summaries[pkg.Path()] != nil && p.summaries[pkg.Path()].Aware
}

// contractOf returns the directives of the function that fn is, or is an instance or wrapper of, or nil.
func (p *Package) contractOf(fn *ssa.Function) *annot.Func {
	if obj, ok := fn.Object().(*types.Func); ok {
		return p.contracts[obj.Origin()]
	}
	return nil
}

// hasContract reports whether callers know fn by its contract. That it is a helper does not make one.
func (p *Package) hasContract(fn *ssa.Function) bool {
	c := p.contractOf(fn)
	return c != nil && c.HasContract && (!c.Helper || demands(c) || len(c.Ensures) > 0 || c.Trusted != "" || c.Invalid)
}

// demands reports whether a contract asks something of callers.
func demands(c *annot.Func) bool {
	return len(c.Requires) > 0 || c.Footprint != nil || len(c.Ghosts) > 0
}

// typeArguments binds the type parameters of the function that fn is an instance of, as seen from outer.
func typeArguments(fn *ssa.Function, outer binding) binding {
	obj, ok := fn.Object().(*types.Func)
	if !ok {
		return outer
	}
	sig, args := obj.Origin().Signature(), slices.Clone(fn.TypeArgs())
	params := sig.TypeParams()
	if recv := receiverOf(obj); recv != nil {
		if params = sig.RecvTypeParams(); len(args) == 0 {
			args = parts(recv)
		}
	}
	for i, arg := range args {
		args[i] = outer.apply(arg)
	}
	return bind(params, args)
}
