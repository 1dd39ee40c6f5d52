package execute

import (
	"go/token"
	"go/types"
	"slices"

	"github.com/reachvet/reachvet/annot"
	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
	"github.com/reachvet/reachvet/internal/verdict"
	"github.com/reachvet/reachvet/ssaenc/internal/boundary"
	"github.com/reachvet/reachvet/ssaenc/internal/effects"
	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
	"github.com/reachvet/reachvet/ssaenc/internal/memory"
	"github.com/reachvet/reachvet/ssaenc/internal/source"
)

const maxAttempts = 200

// Attempt does a lowering again and again, until it has known from the start all that it uses.
func Attempt(p *effects.Analysis, t *memory.Subject, unroll int, guesser proposer, lower func(*Lowering)) (*Lowering, error) {
	known, drafting := new(memory.Knowledge), true
	for range maxAttempts {
		l := &Lowering{Monitor: boundary.NewMonitor(memory.NewMachine(t, unroll)), guesser: guesser, drafting: drafting, DeclaredIn: map[*memory.Variable]*frame{}, heads: map[logic.Key]*leafOrigin{}}
		l.Machine.Control = l
		problem := l.try(func() {
			l.Start(p, known)
			lower(l)
		})
		switch {
		case known.Grew:
		case problem != nil:
			return nil, problem
		case drafting && l.sawGuesses:
			drafting = false
		default:
			return l, nil
		}
	}
	return nil, &source.UnsupportedError{Pos: t.Name.Pos, What: "so many types and fields that lowering gives up"}
}

// try returns what lower refused, if anything.
func (l *Lowering) try(lower func()) (problem *source.UnsupportedError) {
	l.trials++
	defer func() {
		l.trials--
		switch r := recover().(type) {
		case nil:
		case memory.Restart:
			if l.trials > 0 {
				panic(r)
			}
		case *source.UnsupportedError:
			problem = r
		case logic.LimitError:
			if l.trials > 0 {
				panic(r)
			}
			problem = &source.UnsupportedError{What: string(r)}
		default:
			panic(r)
		}
		if problem != nil && !problem.Pos.IsValid() {
			problem.Pos, _ = l.Positions()
		}
	}()
	lower()
	return nil
}

// arguments makes up the target's parameters and ghosts, and the scope of its contract.
func (l *Lowering) arguments() {
	fn, e := l.Target.Fn, l.Of[l.Target.Fn]
	var params []memory.Value
	for _, param := range fn.Params {
		v := l.Invent(param.Name(), "", gotype.Binding(nil).Apply(param.Type()))
		if l.Target.Contract == nil {
			v = l.OnlyAt(v, l.CanBePointedAt) // a contract speaks for callers that are yet to be written, too
		}
		params = append(params, v)
	}
	l.Entry = l.NewScope(nil, params, l.Prog.Whole)
	if c := l.Target.Contract; c != nil {
		for _, ghost := range c.Ghosts {
			l.Entry.Bound[ghost] = l.ghost(ghost)
		}
	}
	l.Prog.Sig.Age++
	borrowed := &memory.Privacy{Borrowed: true} // one for all, since they may share storage with each other
	for i, param := range fn.Params {
		for _, storage := range l.StorageIn(params[i], gotype.Binding(nil).Apply(param.Type())) {
			l.Private[storage.Key] = borrowed
			if l.MayChange(e, storage.Sort) {
				l.Assume(l.Apart(storage, e).Split())
			}
			if l.MayKeep(e, storage.Sort) && l.IsEntry(fn) && l.keepsStorage == nil {
				l.keepsStorage = param
			}
		}
	}
}

func (l *Lowering) ghost(v *annot.Var) memory.Value {
	members, ok := v.Type.(*annot.Set)
	if !ok {
		return l.Invent(v.Name, "", v.Type)
	}
	sym := l.Prog.Sig.Func(v.Name, []*logic.Sort{l.FamilyNamed(members.Elem).Sort}, logic.Bool)
	sym.Fact = logic.Abstract(sym.Args, func(x []term) term {
		return logic.Implies(sym.At(x...), logic.And(l.Prog.Entry.Alive(x[0]), l.HasType(x[0], members.Elem)))
	})
	l.Prog.Sets = append(l.Prog.Sets, sym)
	return memory.Set(sym.At)
}

// Function lowers the target's body between its precondition and its postcondition.
func (l *Lowering) Function() {
	t := l.Target
	if t.Fn.Blocks == nil {
		source.Refuse("a function without a body")
	}
	l.arguments()
	if t.Keeps {
		l.Invariants = l.Instances(l.Of[t.Fn])
	}
	if t.Fn == l.Init {
		l.initialize()
	} else {
		l.AssumeTypeInvariants(l.Invariants)
	}
	if c := t.Contract; c != nil {
		l.Footprint = l.BindContract(l.Entry, c, l.Region)
		if l.Footprint != nil {
			l.Footprint.Domain.Footprint = true
			l.LearnNodeHomes()
		}
		l.assumePrecondition(c)
	}
	f := l.newFrame(memory.Function{Code: t.Fn, Bindings: l.capturedVariables()}, l.Entry.Params)
	f.Scope = l.Entry
	f.finish = func(results memory.Record) {
		l.LetOthersRun()
		l.Aside(func() { l.checkReturn(results) })
	}
	f.run()
}

func (l *Lowering) assumePrecondition(c *annot.Func) {
	if len(c.Requires) == 0 && c.Class == annot.AnyShape {
		return
	}
	pos := l.Target.Name.Pos
	if len(c.Requires) > 0 && l.placeOf(c.Requires[0]).IsValid() {
		pos = c.Requires[0].Pos
	}
	text := "the precondition of " + l.Target.Name.Text + " can never be met"
	if len(l.Invariants) > 0 {
		text += " together with the type invariants"
	}
	l.Possibly(pos, text, func() {
		for _, clause := range c.Requires {
			l.Assume(l.Entry.Claim(clause.Expr).Split())
		}
		if l.Footprint != nil {
			l.Assume(l.Footprint.Claim(l.Monitor, l.At.State).Term)
		}
	})
}

// capturedVariables makes up what a function literal that is entered from elsewhere has captured.
func (l *Lowering) capturedVariables() (bindings []memory.Value) {
	for _, captured := range l.Target.Fn.FreeVars {
		t := gotype.Binding(nil).Apply(captured.Type())
		if l.LocalAt(captured) == nil {
			bindings = append(bindings, l.OnlyAt(l.Invent(captured.Name(), "", t), memory.Address.IsWhole))
			l.Assume(logic.Not(memory.IsNil(bindings[len(bindings)-1])))
			continue
		}
		v := l.NewVariable(captured.Name(), gotype.Elem(t))
		l.At.Set(v, l.Invent(v.Name, "", v.Typ))
		l.Captures = append(l.Captures, heap.Operand{Text: v.Name, Type: v.Typ, Leaves: l.Flatten(l.At.Get(v), v.Typ)})
		bindings = append(bindings, memory.Pointer{{Cond: logic.True, Local: v}})
	}
	return bindings
}

// initialize starts the package's initializer: its variables are zero, and its types have no other values.
func (l *Lowering) initialize() {
	own := func(inv boundary.InvariantInstance) bool { return inv.Name.Pkg() == l.Pkg }
	all := effects.Effects{Relies: slices.Clone(l.Of[l.Init].Relies)}
	for _, inv := range l.Analysis.AllInvariants {
		all.Relies.Add(inv.Key())
	}
	l.Invariants = l.Instances(&all)
	l.AssumeTypeInvariants(slices.DeleteFunc(slices.Clone(l.Invariants), own))
	inside := map[*logic.Sort][]term{}
	for _, v := range l.PackageVariables() {
		if l.Matters(v.Type()) || l.Globals[gotype.ObjectName(v)] != nil {
			p := l.PointerTo(l.At.State, memory.Pointer{{Cond: logic.True, Root: l.Global(v)}}, v.Type())
			l.Write(l.AsPointer(p, v.Type())[0], v.Type(), l.Zero(v.Type()))
			l.objectsIn(memory.Address{Root: l.Global(v)}, inside)
		}
	}
	for _, r := range l.Roots {
		if r.Kind == memory.ObjectRoot && gotype.Origin(r.Typ) != nil && gotype.Origin(r.Typ).Pkg() == l.Pkg && l.IsObject(r.Typ) {
			l.Assume(logic.ForAll(r.Sort, func(x term) term {
				absent := logic.Not(l.Exists(l.Prog.Entry, r, x))
				for _, y := range inside[r.Sort] {
					absent = logic.Or(absent, logic.Eq(x, y))
				}
				return absent
			}))
		}
	}
}

// objectsIn collects the objects that lie inside the variable at a.
func (l *Lowering) objectsIn(a memory.Address, found map[*logic.Sort][]term) {
	l.LeafPaths(a.Root, nil, func(path []int) {
		t := gotype.FieldType(a.Root.Typ, path)
		if !l.IsInner(a.Root, path) || !l.Matters(t) {
			return
		}
		if gotype.Is[*types.Array](t) {
			source.Refuse("a package variable with an array of %s", gotype.Short(gotype.Elem(t)))
		}
		x := l.ObjectAt(l.At.State, memory.Address{Root: a.Root, Args: a.Args, Path: path})
		found[x.Sort] = append(found[x.Sort], x)
		l.objectsIn(memory.Address{Root: l.Pointee(t), Args: []term{x}}, found)
	})
}

func (l *Lowering) checkReturn(results memory.Record) {
	t := l.Target
	l.CheckJoined()
	l.noteSharing(results)
	l.CheckOwnership("return with")
	if fp := l.Footprint; fp != nil && fp.Class != annot.AnyShape {
		exit := &verdict.ExitClause{Class: fp.Class, Edges: t.Contract.FootprintEdges}
		l.Oblige(token.NoPos, heap.Obligation{Claim: fp.Claim(l.Monitor, l.At.State), Exit: exit}, func(string) string { return fp.Harm() })
	}
	s := l.Observe(l.Entry)
	s.Results, l.At.State = results, s.State
	l.CheckTypeInvariants(l.Invariants, "")
	if t.Contract == nil {
		return
	}
	for _, c := range t.Contract.Ensures {
		o := heap.Obligation{In: func(state *heap.State) *heap.Claim { return s.In(state).Claim(c.Expr) }, Exit: &verdict.ExitClause{Expr: c.Expr}}
		o.Claim = o.In(s.State)
		l.Oblige(token.NoPos, o, func(conjunct string) string { return "break its postcondition " + conjunct })
	}
}

// noteSharing records the edge slices and maps that the target takes from, or gives to, callers that may not be checked.
func (l *Lowering) noteSharing(results memory.Record) {
	fn := l.Target.Fn
	note := func(text string) {
		l.RestsOn(verdict.Assumption{Kind: verdict.SharedStorage, Place: verdict.Place{Pos: l.Target.Name.Pos, Text: l.Target.Name.Text + text}})
	}
	if param := l.keepsStorage; param != nil && !l.IsPrivate(l.StorageIn(l.Entry.Params[slices.Index(fn.Params, param)], param.Type())[0]) {
		note(" keeps its parameter " + param.Name())
	}
	for i, t := range gotype.Parts(fn.Signature.Results()) {
		for _, storage := range l.StorageIn(results[i], gotype.Binding(nil).Apply(t)) {
			l.EachSource(storage, func(from term, h memory.Holder, held bool) {
				if l.IsEntry(fn) && !l.IsPrivate(from) && (!held || h.Node != nil) {
					note(" returns a " + gotype.Short(t) + " that may hold edges")
				}
			})
		}
	}
}

// KeepByContract lowers a call of the target from the whole heap, between the type invariants.
func (l *Lowering) KeepByContract() {
	l.arguments()
	c, e := l.Target.Contract, l.Of[l.Target.Fn]
	l.Invariants = l.Instances(e)
	l.AssumeTypeInvariants(l.Invariants)
	l.Footprint = l.BindContract(l.Entry, c, l.Prog.Whole)
	l.assumePrecondition(c)
	fp := l.Footprint
	l.Footprint = nil
	l.Emit(&heap.Instr{Op: heap.Cut, Reason: heap.WeakContract, Text: l.Target.Name.Text})
	l.summarize(c, l.Entry, fp, e, l.Target.Fn.Signature.Results(), l.Target.Name.Text)
	l.CheckTypeInvariants(l.Invariants, ", for all that its contract says")
}

// Satisfy lowers the claim that a type's invariants leave room for a value of the type.
func (l *Lowering) Satisfy(inv *effects.Invariant) {
	own := boundary.OwnInstance(inv)
	l.Entry = l.NewScope(nil, nil, l.Prog.Whole)
	l.Assume(logic.Not(memory.IsNil(l.Invent("self", "", types.NewPointer(own.Typ)))))
	l.Possibly(l.Target.Name.Pos, "no "+own.Name.Name()+" can meet its invariant", func() { l.AssumeTypeInvariants([]boundary.InvariantInstance{own}) })
}

// FindReads lowers an invariant on its own, to see what it reads.
func FindReads(p *effects.Analysis, inv *effects.Invariant) {
	own := boundary.OwnInstance(inv)
	inv.Structs = []types.Type{own.Typ}
	l, err := Attempt(p, &memory.Subject{}, 0, nil, func(l *Lowering) {
		for _, c := range inv.Invariants {
			l.InvariantClaim(own, c, l.At.State)
		}
	})
	if inv.Err = err; err != nil || inv.Invalid {
		inv.Reads.Add(effects.Key("field "+gotype.Erased(own.Typ)+" ?"), effects.VariableKey(own.Typ))
		inv.Allocs.Add(effects.VariableKey(own.Typ))
		inv.Directly = inv.Reads
		return
	}
	inv.Directly = l.ReadDirectly()
	for _, place := range l.Places {
		inv.Reads.Add(place.Keys...)
		inv.Globals = inv.Globals || place.Root.Kind == memory.GlobalRoot
	}
	for _, s := range l.Slots {
		if s.Storage != nil && !gotype.Is[*types.Array](s.Place.Typ) {
			inv.Holders.Add(effects.HolderKey(s.Place.Typ))
		}
	}
	for _, r := range l.Roots {
		if r.Kind == memory.ObjectRoot && l.IsObject(r.Typ) && (l.Quantified[r.Sort] || slices.ContainsFunc(l.Slots, func(s *memory.Slot) bool { return s.Place.Root == r })) {
			inv.Allocs.Add(l.Aliases(r.Key(), r.Typ)...)
		}
		if r.Kind == memory.ObjectRoot && len(r.Places) > 0 && gotype.Named(r.Typ) != nil {
			inv.Structs = append(inv.Structs, r.Typ)
		}
	}
}
