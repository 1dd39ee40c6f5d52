package effects

import (
	"fmt"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
	"github.com/reachvet/reachvet/ssaenc/internal/source"
)

// A package that imports no directive cannot name a node. It can still write through what it is
// given, call the functions and methods that it is given, and reflect on them. This file bounds that.

func words(s string) map[string]bool {
	set := map[string]bool{}
	for w := range strings.FieldsSeq(s) {
		set[w] = true
	}
	return set
}

var (
	standardRoots = words(`archive bufio bytes cmp compress container context crypto database debug embed encoding
		errors expvar flag fmt go hash html image index internal io iter log maps math mime net os path plugin reflect
		regexp runtime slices sort strconv strings structs sync syscall testing text time unicode unique unsafe vendor weak`)
	// sealedRoots call only the functions and methods that are passed in the same call, and write
	// nothing by reflection. That a logger's writer leaves nodes alone is an assumption.
	sealedRoots = words(`bytes cmp container context errors fmt hash iter log maps math os path regexp runtime
		slices sort strconv strings sync testing time unicode unique weak`)
	// registryRoots call what was registered with them earlier.
	registryRoots = words(`database expvar flag image net plugin`)
	// formatRoots call only the formatting methods of the values that they get as any.
	formatRoots = words(`fmt log testing`)
	// readOnly functions neither write their arguments nor call their methods.
	readOnly = words(`reflect.DeepEqual reflect.TypeOf reflect.TypeFor errors.Is errors.Unwrap errors.Join runtime.KeepAlive
		slices.Contains slices.ContainsFunc slices.Index slices.IndexFunc slices.Equal slices.EqualFunc slices.Compare
		slices.CompareFunc slices.BinarySearch slices.BinarySearchFunc slices.IsSorted slices.IsSortedFunc slices.Max
		slices.MaxFunc slices.Min slices.MinFunc slices.Clone slices.Concat slices.Clip slices.Repeat slices.All
		slices.Values slices.Backward maps.All maps.Keys maps.Values maps.Clone maps.Equal maps.EqualFunc strings.Join`)
	// firstOnly functions write their first argument alone.
	firstOnly = words(`maps.Copy slices.Insert slices.Replace`)
)

// IsStandard reports whether pkg has the import path of a standard package. Those need no Summary.
func IsStandard(pkg *types.Package) bool { return standardRoot(pkg) != "" }

func standardRoot(pkg *types.Package) string {
	root, _, _ := strings.Cut(pkg.Path(), "/")
	if !standardRoots[root] {
		return ""
	}
	return root
}

// callsBackAtOnce reports whether fn is done with its function arguments when it returns.
func callsBackAtOnce(fn *types.Func) bool {
	return fn.Pkg() != nil && words("slices maps sort strings bytes")[fn.Pkg().Path()] && !strings.HasSuffix(fn.Name(), "FuncSeq") ||
		gotype.FuncName(fn) == "sync.Once.Do"
}

// isLibraryIterator reports whether a call returns an iterator that does nothing but yield.
func isLibraryIterator(call *ssa.CallCommon) bool {
	pkg, name, _ := strings.Cut(source.CalleeName(call), ".")
	switch pkg {
	case "slices", "maps":
		return name == "All" || name == "Values" || name == "Keys" || name == "Backward" || name == "Chunk"
	case "strings", "bytes":
		return name == "Lines" || strings.HasSuffix(name, "Seq") && name != "FieldsFuncSeq"
	}
	return false
}

// formats reports whether fmt or errors may call the method fn.
func formats(fn *types.Func) bool {
	return fn.Signature().Recv() != nil && slices.Contains([]string{"String", "Error", "GoString", "Format", "LogValue", "Is", "As", "Unwrap"}, fn.Name())
}

// encodes reports whether a package under encoding may call the method fn.
func encodes(fn *types.Func) bool {
	return formats(fn) || fn.Name() == "IsZero" || slices.ContainsFunc([]string{"Marshal", "Unmarshal", "Gob", "Append"}, func(prefix string) bool {
		return strings.HasPrefix(fn.Name(), prefix)
	})
}

// An exposure collects what a foreign function can do with its arguments.
type exposure struct {
	*Analysis
	*Effects
	targs gotype.Binding
	// sealed: it calls nothing that it finds inside an argument. silent: nor any method of one.
	sealed, silent, reflects, writes bool
	seen                             map[string]bool
}

func (p *Analysis) ForeignEffects(fn *ssa.Function, call *ssa.CallCommon) *Effects {
	obj, _ := fn.Object().(*types.Func)
	if obj == nil || obj.Pkg() == nil {
		return &Effects{Traits: CallsUnknown}
	}
	x := exposure{Analysis: p, Effects: new(Effects), targs: source.TypeArguments(fn, nil), seen: map[string]bool{}}
	name, root := gotype.FuncName(obj), standardRoot(obj.Pkg())
	if p.summaries[obj.Pkg().Path()] != nil {
		root = "" // a module that is named like a standard package
	}
	switch {
	case LockKind(name) != NotLock:
		return &Effects{Locks: Keys{p.LockKey(call)}}
	case name == "sync.WaitGroup.Go" && len(call.Args) == 2:
		started := &ssa.CallCommon{Value: call.Args[1]}
		x.Add(p.CallEffects(started))
		x.Traits |= p.startTraits(started)
		return x.Effects
	case strings.HasPrefix(name, "sync.WaitGroup."):
		return x.Effects
	case name == "sort.Slice" || name == "sort.SliceStable":
		if s, ok := p.Source(call.Args[0]).(*ssa.MakeInterface); ok {
			p.sliceEffects(x.Effects, s.X, false)
			x.callback(call.Args[1])
			return x.Effects
		}
		x.Traits |= BypassesTypes
	case readOnly[name]:
		x.sealed, x.silent = true, true
	case root == "reflect":
		if gotype.ReceiverOf(obj) != nil && gotype.ReceiverOf(obj).Obj().Name() == "Value" && !isReflectiveRead(obj.Name()) || obj.Name() == "Copy" || obj.Name() == "Swapper" || strings.HasPrefix(obj.Name(), "Append") || strings.HasPrefix(obj.Name(), "New") {
			x.Traits |= BypassesTypes
		}
		return x.Effects
	case root != "":
		x.sealed, x.writes = sealedRoots[root], true
		x.reflects = !x.sealed && !strings.Contains(name, "Marshal") && !strings.HasSuffix(name, ".Encode") && !strings.Contains(name, "Template.Execute") || strings.Contains(strings.ToLower(name), "scan") || name == "errors.As"
		x.silent = root == "sync" || root == "context" || root == "container" && obj.Pkg().Name() != "heap"
		if registryRoots[root] || name == "sync.Pool.Get" {
			x.Traits |= CallsUnknown
		}
		if isDeferredCallback(name) {
			x.Traits |= Spawns | CallsUnknown
		}
	default:
		known := &Effects{Traits: CallsUnknown | BypassesTypes | recovers}
		if s := p.summaries[obj.Pkg().Path()]; s != nil && s.lookup(obj) != nil {
			known = s.lookup(obj)
		}
		x.Traits, x.writes, x.reflects = known.Traits&^BypassesTypes, true, known.Has(BypassesTypes)
		x.sealed, x.silent = true, !known.Has(CallsUnknown)
		x.Writes.Add(ForeignKey)
		x.Add(&p.formatting)
	}
	if x.call(obj, call, root); x.Has(Rewires) && p.HoldsLikeEdges(x.Effects) {
		x.Traits |= Shares // it may keep what a callback hands it
	}
	return x.Effects
}

// An anyValue is an operand of which only the type is known.
type anyValue struct {
	ssa.Value
	typ types.Type
}

func (v anyValue) Type() types.Type { return v.typ }

// ValueEffects returns the effects of calling the function value fn with any arguments.
func (p *Analysis) ValueEffects(fn *ssa.Function) *Effects {
	if obj, _ := fn.Object().(*types.Func); obj == nil || obj.Signature().Recv() != nil || p.KnownEffects(fn) != nil {
		return p.EffectsOf(fn)
	}
	call := &ssa.CallCommon{Value: fn}
	for _, t := range gotype.Parts(fn.Signature.Params()) {
		call.Args = append(call.Args, anyValue{typ: t})
	}
	return p.ForeignEffects(fn, call)
}

func isReflectiveRead(method string) bool {
	return !strings.HasPrefix(method, "Set") && !strings.HasPrefix(method, "Call") && !words("Clear Grow Send TrySend Seq Seq2")[method]
}

// call adds what fn can do with the arguments, and what it may allocate for its results.
func (x *exposure) call(fn *types.Func, call *ssa.CallCommon, root string) {
	sig, writes := fn.Origin().Signature(), x.writes
	declared := gotype.Parts(sig.Params())
	if recv := sig.Recv(); recv != nil {
		declared = append([]types.Type{recv.Type()}, declared...)
	}
	for i, arg := range x.operandsOf(call) {
		t := declared[min(i, len(declared)-1)]
		x.writes = writes && (i == 0 || !firstOnly[gotype.FuncName(fn)])
		if values, ok := x.variadic(arg); ok && gotype.Is[*types.Slice](t) {
			for _, v := range values {
				x.argument(v, gotype.Elem(t), root)
			}
		} else {
			x.argument(arg, t, root)
		}
	}
	for _, t := range gotype.Parts(sig.Results()) {
		x.reach(t, &x.Inits, true)
	}
}

// variadic returns the values that v holds, if it is a slice that was made for one call.
func (x *exposure) variadic(v ssa.Value) (values []ssa.Value, ok bool) {
	s, ok := v.(*ssa.Slice)
	if !ok {
		_, ok = v.(*ssa.Const)
		return nil, ok
	}
	array, ok := s.X.(*ssa.Alloc)
	if !ok || array.Comment != "varargs" {
		return nil, false
	}
	for _, use := range *array.Referrers() {
		if at, ok := use.(*ssa.IndexAddr); ok {
			values = append(values, (*at.Referrers())[0].(*ssa.Store).Val)
		}
	}
	return values, true
}

func (x *exposure) callback(v ssa.Value) {
	if _, isNil := v.(*ssa.Const); !isNil {
		x.Add(Indirect(x.CallEffects(&ssa.CallCommon{Value: v})))
	}
}

func (x *exposure) argument(arg ssa.Value, declared types.Type, root string) {
	switch t := gotype.Under(declared).(type) {
	case *types.Signature:
		x.callback(arg)
	case *types.Interface:
		if formatRoots[root] && t.Empty() && !x.reflects || root == "errors" && !x.reflects {
			if boxed, ok := x.Source(arg).(*ssa.MakeInterface); !ok || gotype.Named(boxed.X.Type()) != nil || gotype.BasicInfo(boxed.X.Type()) == 0 {
				x.Add(&x.formatting)
			}
			return
		}
		x.boxed(x.Source(arg), func(method *types.Func) bool {
			return !t.Empty() || root != "container" && (root != "encoding" || encodes(method))
		})
	case *types.Pointer:
		if x.writes {
			x.storeEffects(x.Effects, arg)
			gotype.Nested(t.Elem(), func(inner types.Type) { x.reach(inner, &x.Writes, false) })
		}
	case *types.Slice:
		if x.writes {
			x.sliceEffects(x.Effects, arg, true)
		}
		x.reach(t.Elem(), &x.Writes, false)
		if gotype.Is[*types.Interface](t.Elem()) {
			x.argument(nil, t.Elem(), root)
		}
	case *types.Map:
		if x.writes {
			x.mapEffects(x.Effects, arg, InsertionKey, RemovalKey)
		}
		x.reach(t.Elem(), &x.Writes, false)
	default:
		x.reach(declared, &x.Writes, false)
	}
}

// boxed adds what can be done with a value that is passed as an interface, of whose methods those that are sought may be called.
func (x *exposure) boxed(v ssa.Value, sought func(*types.Func) bool) {
	var t types.Type
	switch v := v.(type) {
	case *ssa.Const:
		return
	case *ssa.MakeInterface:
		t = v.X.Type()
	default:
		if x.reflects && (v == nil || gotype.IsEmptyInterface(v.Type()) || x.IsEdgeInterface(v.Type())) {
			x.Traits |= BypassesTypes
		}
		if !x.silent {
			x.Traits |= CallsUnknown
		}
		return
	}
	if x.reflects && x.reachesAware(t, map[string]bool{}) {
		x.Traits |= BypassesTypes
	}
	x.reach(t, &x.Writes, false)
	if x.silent {
		return
	}
	for sel := range types.NewMethodSet(t).Methods() {
		method := sel.Obj().(*types.Func)
		if !sought(method) || !method.Exported() || method.Pkg() == nil || standardRoot(method.Pkg()) != "" && sealedRoots[standardRoot(method.Pkg())] && x.SSA.FuncValue(method.Origin()) != nil {
			continue
		}
		if fn := x.SSA.FuncValue(method.Origin()); fn == nil || x.mendsInvariants(fn) {
			x.Traits |= CallsUnknown
		} else {
			x.Add(Indirect(x.EffectsOf(fn)))
		}
	}
}

// mendsInvariants reports whether the method fn of an annotated type writes what invariants read, and is
// proved to keep them. It then tells more to count it as unknown code.
func (x *exposure) mendsInvariants(fn *ssa.Function) bool {
	e, c := x.EffectsOf(fn), x.ContractOf(fn)
	if c != nil && source.Demands(c) || x.Structs[gotype.Origin(gotype.ReceiverOf(fn.Object().(*types.Func)))] == nil || e.Has(Spawns|Lends) {
		return false
	}
	breaks := slices.DeleteFunc(slices.Clone(x.AllInvariants), func(inv *Invariant) bool { return !inv.MayBreak(e) })
	return len(breaks) > 0 && !slices.ContainsFunc(breaks, func(inv *Invariant) bool { return x.Of[fn] == nil && !e.Relies.Meet(inv.Key()) })
}

// reachesAware reports whether reflection on a t may get to a variable of a package that is aware.
func (x *exposure) reachesAware(t types.Type, seen map[string]bool) bool {
	if seen[t.String()] {
		return false
	}
	seen[t.String()] = true
	if x.IsNode(t) || x.Structs[gotype.Origin(t)] != nil || gotype.IsTypeParam(t) || x.IsEdgeInterface(t) {
		return true
	}
	if gotype.Is[*types.Signature](t) {
		return false
	}
	return slices.ContainsFunc(gotype.Parts(gotype.Under(t)), func(part types.Type) bool { return x.reachesAware(part, seen) })
}

// reach adds what can be written, and allocated, through a value of the declared type t. A foreign
// function can do nothing with a type parameter's value but copy it and call its methods.
func (x *exposure) reach(t types.Type, keys *Keys, result bool) {
	id := fmt.Sprint(t, result)
	if x.seen[id] {
		return
	}
	x.seen[id] = true
	actual, writes := x.targs.Apply(t), x.writes || result
	switch u := gotype.Under(t).(type) {
	case *types.TypeParam:
		if !result && (!x.silent && u.Underlying().(*types.Interface).NumMethods() > 0 || x.reflects) {
			x.boxed(&ssa.MakeInterface{X: ssa.NewConst(nil, actual)}, (*types.Func).Exported)
		}
		return
	case *types.Signature, *types.Interface:
		if !x.sealed && !result {
			x.Traits |= CallsUnknown
		}
		return
	case *types.Pointer, *types.Slice, *types.Map:
		if key := StorageKey(actual); writes && (x.reflects || !gotype.Is[*types.Pointer](t) || !x.IsAware(gotype.Elem(t))) {
			ValueKeys(keys, key, gotype.Elem(actual))
			x.AllocEffects(x.Effects, key, gotype.Elem(actual))
		}
	case *types.Struct:
		if x.IsAware(t) && !x.reflects {
			return
		}
		if n := gotype.Named(t); n != nil && n.Obj().Pkg() != nil && standardRoot(n.Obj().Pkg()) != "" && x.sealed {
			return // nothing that it points to can be named outside its package
		}
	}
	for _, part := range gotype.Parts(gotype.Under(t)) {
		x.reach(part, keys, result)
	}
}

// StorageKey names what a pointer, slice or map of type t refers to.
func StorageKey(t types.Type) Key {
	switch gotype.Under(t).(type) {
	case *types.Slice:
		return ElementKey(gotype.Elem(t))
	case *types.Map:
		return MapKey(t)
	}
	return VariableKey(gotype.Elem(t))
}
