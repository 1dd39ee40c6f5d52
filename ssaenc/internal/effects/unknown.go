package effects

import (
	"go/types"
	"maps"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/internal/verdict"
	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
	"github.com/reachvet/reachvet/ssaenc/internal/source"
)

// callUnseen adds the effects of a use whose callee may be anything of its type.
func (f *frame) callUnseen(u use, of origin, args []operand) {
	f.keep(origin{refs: of.refs})
	if m := u.method; m != nil {
		if op := LockOpOf(m); op != NotLock {
			f.lock(op, Lock{})
			f.observe(m.Name(), u.callee)
			return
		}
		if isObserver(m) || f.standard && m.Pkg() != nil && (!m.Exported() || trustsItsState(source.PackageOf(f.node.fn).Path())) {
			f.observe(m.Name(), u.callee)
			for _, arg := range args {
				f.expose(arg, reach{calls: true})
			}
			f.allocateResults(u.sig)
			return
		}
	}
	f.e.Traits |= CallsUnknown
	f.noteUnknown(describe(u))
	// Only a package that is aware can name an aware type, and its code is checked. Any other may be plain.
	mayBePlain := !gotype.Mentions(u.sig, f.isAnnotatedOrEdge)
	for _, arg := range args {
		f.keep(arg.origin)
		f.handOut("passes", arg, "to "+describe(u))
		if mayBePlain {
			f.expose(arg, reach{reflection: reflected})
		}
	}
	f.addCandidates(u, args)
}

func (a *Analysis) isAnnotatedOrEdge(t types.Type) bool {
	return a.IsAnnotated(t) || a.IsEdgeInterface(t)
}

func describe(u use) string {
	if u.method != nil {
		return gotype.Short(u.callee) + "." + u.method.Name()
	}
	return "a " + gotype.Short(u.callee)
}

// candidates returns the functions that an unseen callee may be, of those that this package declares or names.
func (a *Analysis) candidates(u use) (list []*ssa.Function) {
	fits := func(fn *ssa.Function, receiver bool) bool {
		params := inputTypes(&instance{fn: fn})
		if params = params[:len(params)-len(fn.FreeVars)]; !receiver && fn.Signature.Recv() != nil {
			params = params[1:]
		}
		return gotype.MayCoincide(types.NewSignatureType(nil, nil, nil, gotype.Tuple(params), fn.Signature.Results(), fn.Signature.Variadic()), gotype.Plain(u.sig))
	}
	if u.method == nil {
		return slices.DeleteFunc(slices.Clone(a.escaped), func(fn *ssa.Function) bool { return !fits(fn, true) && !fits(fn, false) })
	}
	for _, in := range a.methodsNamed(u.method.Name()) {
		// By embedding, a type with this one method may be part of one that has them all.
		if fits(in.fn, false) && (u.method.Exported() || source.PackageOf(in.fn).Path() == u.method.Pkg().Path()) {
			list = append(list, in.fn)
		}
	}
	return list
}

// addCandidates adds what the functions that an unseen callee may be ask of their callers, beyond the type invariants.
func (f *frame) addCandidates(u use, args []operand) {
	if !slices.Contains(f.dynamic, f.node) && f.node.state != unseen {
		f.dynamic = append(f.dynamic, f.node)
	}
	for _, fn := range f.candidates(u) {
		c := f.ContractOf(fn)
		demands := c != nil && source.Demands(c)
		if !demands && u.manner != deferred && !slices.ContainsFunc(args, func(arg operand) bool { return f.carriesEdges(arg.typ) }) {
			continue
		}
		in := f.instance(fn, nil)
		e := f.summarize(&in.entered, f.node).Effects
		f.e.Traits |= e.Traits & Recovers
		if demands {
			f.e.Traits |= Obliges
			maps.Copy(f.e.allocs, e.allocs)
			for l, from := range e.writes {
				if from&allInputs != 0 {
					from = from&^allInputs | anywhere
				}
				f.write(l, from)
			}
		}
		first := len(inputTypes(in)) - len(fn.FreeVars) - len(args)
		for i, arg := range args {
			demands = f.treat(arg, e.Treats(first+i)) || demands
		}
		if demands && !f.own && f.IsOwn(fn) {
			f.e.Traits |= Unruly
		}
	}
	for _, fact := range f.imports {
		if hasShape(fact.Demanding, u) {
			f.e.Traits |= Obliges
		}
		for _, arg := range args {
			if hasShape(fact.Changing, u) {
				f.treat(arg, Treatment{Writes: true, Holds: true, Adopts: true})
			}
		}
	}
}

// treat does to the storage in an argument what t says, and reports whether that is anything to an edge field's.
func (f *frame) treat(arg operand, t Treatment) (matters bool) {
	f.eachStorage(arg.typ, func(storage types.Type) {
		if matters = matters || t.Adopts || t.Changes() && arg.refs&(edge|allInputs) != 0; t.Writes {
			f.update(operand{typ: storage, origin: arg.origin}, insertion, removal)
		}
		if t.Holds {
			f.write(f.at(holding, storage), arg.refs)
		}
		if t.Adopts {
			f.write(f.at(adoption, storage), arg.refs)
		}
	})
	return matters
}

// callOpaque adds what a function can do of which only the signature is known, and some traits that were seen.
func (f *frame) callOpaque(in *instance, args []operand, seen Traits) []origin {
	if f.IsStandard(source.PackageOf(in.fn)) && f.Body(in.fn) == nil && f.IsAssembly(in.fn) {
		return f.callPrimitive(in, args)
	}
	f.e.Traits |= CallsUnknown | seen&Spawns
	if f.IsOwn(in.fn) || !f.isPlain(in.fn) {
		f.e.Traits |= Anything // assembly, a body past the limit, or an aware package whose source is not at hand
	}
	f.write(f.at(foreign, nil), held)
	name := qualifiedName(in.fn)
	f.noteUnknown(name)
	how := reach{reflection: reflected, calls: true, unseen: true}
	if seen&reflects != 0 || len(in.targs) > 0 || f.Body(in.fn) == nil {
		how.reflection = overwritten
	}
	if body := f.Body(in.fn); body == nil || source.CallsRecover(body) {
		f.e.Traits |= Recovers
	}
	for _, arg := range args {
		f.keep(arg.origin)
		f.handOut("passes", arg, "to "+name)
		f.expose(arg, how)
	}
	return unknownResults(in.fn.Signature)
}

func qualifiedName(fn *ssa.Function) string {
	if pkg := source.PackageOf(fn); pkg != nil {
		return pkg.Name() + "." + source.DisplayName(fn)
	}
	return source.DisplayName(fn)
}

// crossInto adds what follows from the kind of function that has been applied.
func (f *frame) crossInto(in *instance, s *summary, args []operand) {
	own := s.Traits & (Obliges | Presumes)
	// It is reported where a proof fails for it, and not in each caller of that.
	if s.Has(Strays) && (f.entering && in == f.node.instance || len(in.targs) > 0 || !f.IsOwn(in.fn) || !f.IsEntry(in.fn) && !f.HasContract(in.fn)) {
		f.e.Traits |= Strays
	}
	if f.entering && in == f.node.instance {
		f.e.Traits |= own | s.Traits&reflects
		return
	}
	c := f.ContractOf(in.fn)
	if source.IsWrapper(in.fn) {
		c = nil
	}
	if f.HasContract(in.fn) && c != nil || f.IsEntry(in.fn) && f.HasSteps(in.fn) || own != 0 && !f.IsOwn(in.fn) && c != nil {
		own = Presumes
	}
	if f.e.Traits |= own; c != nil && source.Demands(c) {
		f.e.Traits |= Obliges
	}
	if f.relyAsProved(in.fn); f.IsOwn(in.fn) {
		return
	}
	if s.Has(CallsUnknown) {
		f.noteUnknown(qualifiedName(in.fn))
	}
	if s.Has(trusts) {
		f.noteTrust()
	}
	// A standard package may call what it has put behind an interface of its own.
	for i, arg := range args {
		if s.Has(trusts) && !f.standard && s.keeps&input(i) != 0 && f.IsStandard(source.PackageOf(in.fn)) &&
			gotype.Is[*types.Interface](arg.typ) && arg.typ != errorType && !gotype.IsEmptyInterface(arg.typ) {
			f.expose(arg, reach{calls: true})
		}
	}
	if f.plain || !f.isPlain(in.fn) {
		f.e.Traits |= s.Traits & reflects
		return
	}
	if s.Has(reflects) {
		f.note(verdict.ForeignCode, qualifiedName(in.fn)+" uses reflect or unsafe only on what its arguments lead to")
	}
	for i, arg := range args {
		if s.Has(reflects) {
			f.expose(arg, reach{reflection: overwritten, calls: true})
		}
		// What plain code keeps, it may write when it is called as unknown code.
		if len(f.AllInvariants) > 0 && !gotype.Is[*types.Interface](arg.typ) && (s.keeps&input(i) != 0 || wrapsInput(in, s, i)) {
			f.stray(f.apart(func() { f.expose(arg, reach{}) }))
		}
	}
}

// wrapsInput reports whether a function may return input i inside a value that can have methods.
func wrapsInput(in *instance, s *summary, i int) bool {
	for j, result := range s.results {
		t := in.targs.Apply(in.fn.Signature.Results().At(j).Type())
		if result.refs&input(i) != 0 && !types.Identical(t, inputTypes(in)[i]) && (gotype.Is[*types.Interface](t) || types.NewMethodSet(t).Len() > 0) {
			return true
		}
	}
	return false
}
