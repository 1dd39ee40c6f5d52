package ssaenc

import (
	"go/token"
	"go/types"
	"slices"

	"github.com/reachvet/reachvet/annot"
	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
	"github.com/reachvet/reachvet/internal/verdict"
)

// A Lowered is a heap program, and what a proof of it rests on.
type Lowered struct {
	*heap.Program
	Assumptions []verdict.Assumption
}

// Lower returns the heap program of t, or an *UnsupportedError.
//
// If unroll is 0, the program covers every run: loops are cut at their invariants, and callees are
// known by their contracts. Otherwise it has just the real runs that go round no loop, and into no
// recursion, more than unroll times. With 1, they also enter no callee's callee that writes.
func (p *Package) Lower(t *Target, unroll int) (*Lowered, error) {
	l, err := p.attempt(t, unroll, func(l *lowering) {
		switch t.Kind {
		case Satisfiable:
			l.satisfy()
		case ContractOnly:
			l.keepByContract()
		default:
			l.function()
		}
	})
	if err != nil {
		return nil, err
	}
	l.prog.Scene = l.scene
	return &Lowered{l.prog, l.assumptions}, nil
}

const maxAttempts = 200

// attempt does a lowering again and again, until it has known from the start all that it uses.
func (p *Package) attempt(t *Target, unroll int, lower func(*lowering)) (*lowering, error) {
	known, drafting := new(knowledge), true
	for range maxAttempts {
		l := &lowering{
			target: t, unroll: unroll, drafting: drafting, stated: map[logic.Key]statement{}, fields: map[string]*fields{},
			sets: map[logic.Key]*logic.Sym{}, quantified: map[*logic.Sort]bool{}, rigids: map[string]*logic.Sym{},
			operations: map[string]func(...term) value{},
			ownership:  ownership{private: map[logic.Key]*privacy{}, holders: map[logic.Key]holder{}, heads: map[logic.Key]*leafOrigin{}},
		}
		problem := l.try(func() {
			l.memory = newMemory(p, t.Name.Text, known)
			l.at = &point{guard: logic.True, state: l.prog.Entry, vars: map[*variable]*assignment{}}
			l.declareSlots()
			l.assumeNesting()
			l.assumeKeys(func(*heap.Cell) bool { return true })
			l.assumeOwnership()
			lower(l)
		})
		switch {
		case known.grew:
		case problem != nil:
			return nil, problem
		case drafting && l.sawGuesses:
			drafting = false
		default:
			return l, nil
		}
	}
	return nil, &UnsupportedError{t.Name.Pos, "so many types and fields that lowering gives up"}
}

// try returns what lower refused, if anything.
func (l *lowering) try(lower func()) (problem *UnsupportedError) {
	l.trials++
	defer func() {
		l.trials--
		switch r := recover().(type) {
		case nil:
		case restart:
			if l.trials > 0 {
				panic(r)
			}
		case *UnsupportedError:
			problem = r
		case logic.LimitError:
			if l.trials > 0 {
				panic(r)
			}
			problem = &UnsupportedError{What: string(r)}
		default:
			panic(r)
		}
		if problem != nil && !problem.Pos.IsValid() {
			problem.Pos, _ = l.positions()
		}
	}()
	lower()
	return nil
}

// arguments makes up the target's parameters and ghosts, and the scope of its contract.
func (l *lowering) arguments() {
	fn, e := l.target.fn, l.effects[l.target.fn]
	var params []value
	for _, param := range fn.Params {
		v := l.invent(param.Name(), "", binding(nil).apply(param.Type()))
		if l.target.Contract == nil {
			v = l.onlyAt(v, l.canBePointedAt) // a contract speaks for callers that are yet to be written, too
		}
		params = append(params, v)
	}
	l.entry = l.newScope(nil, params, l.prog.Whole)
	if c := l.target.Contract; c != nil {
		for _, ghost := range c.Ghosts {
			l.entry.bound[ghost] = l.ghost(ghost)
		}
	}
	l.prog.Sig.Age++
	borrowed := &privacy{borrowed: true} // one for all, since they may share storage with each other
	for i, param := range fn.Params {
		for _, storage := range l.storageIn(params[i], binding(nil).apply(param.Type())) {
			l.private[storage.Key] = borrowed
			if l.mayChange(e, storage.Sort) {
				l.assume(l.apart(storage, e).Split())
			}
			if l.mayKeep(e, storage.Sort) && l.isEntry(fn) && l.keepsStorage == nil {
				l.keepsStorage = param
			}
		}
	}
}

func (l *lowering) ghost(v *annot.Var) value {
	members, ok := v.Type.(*annot.Set)
	if !ok {
		return l.invent(v.Name, "", v.Type)
	}
	sym := l.prog.Sig.Func(v.Name, []*logic.Sort{l.familyNamed(members.Elem).sort}, logic.Bool)
	sym.Fact = logic.Abstract(sym.Args, func(x []term) term {
		return logic.Implies(sym.At(x...), logic.And(l.prog.Entry.Alive(x[0]), l.hasType(x[0], members.Elem)))
	})
	l.prog.Sets = append(l.prog.Sets, sym)
	return set(sym.At)
}

// function lowers the target's body between its precondition and its postcondition.
func (l *lowering) function() {
	t := l.target
	if t.fn.Blocks == nil {
		refuse("a function without a body")
	}
	l.arguments()
	if t.keeps {
		l.invariants = l.instances(l.effects[t.fn])
	}
	if t.fn == l.init {
		l.initialize()
	} else {
		l.assumeTypeInvariants(l.invariants)
	}
	if c := t.Contract; c != nil {
		l.footprint = l.entry.enter(c, l.region)
		if l.footprint != nil {
			l.footprint.domain.Footprint = true
			l.learnNodeHomes()
		}
		l.assumePrecondition(c)
	}
	f := l.newFrame(function{code: t.fn, bindings: l.capturedVariables()}, l.entry.params)
	f.scope = l.entry
	f.finish = func(results record) {
		l.letOthersRun()
		l.aside(func() { l.checkReturn(results) })
	}
	f.run()
}

func (l *lowering) assumePrecondition(c *annot.Func) {
	if len(c.Requires) == 0 && c.Class == annot.AnyShape {
		return
	}
	pos := l.target.Name.Pos
	if len(c.Requires) > 0 && l.placeOf(c.Requires[0]).IsValid() {
		pos = c.Requires[0].Pos
	}
	text := "the precondition of " + l.target.Name.Text + " can never be met"
	if len(l.invariants) > 0 {
		text += " together with the type invariants"
	}
	l.possibly(pos, text, func() {
		for _, clause := range c.Requires {
			l.assume(l.entry.claim(clause.Expr).Split())
		}
		if l.footprint != nil {
			l.assume(l.footprint.claim(l, l.at.state).Term)
		}
	})
}

// capturedVariables makes up what a function literal that is entered from elsewhere has captured.
func (l *lowering) capturedVariables() (bindings []value) {
	for _, captured := range l.target.fn.FreeVars {
		t := binding(nil).apply(captured.Type())
		if l.localAt(captured) == nil {
			bindings = append(bindings, l.onlyAt(l.invent(captured.Name(), "", t), address.isWhole))
			l.assume(logic.Not(isNil(bindings[len(bindings)-1])))
			continue
		}
		v := l.newVariable(captured.Name(), elem(t))
		l.at.set(v, l.invent(v.name, "", v.typ))
		l.captures = append(l.captures, heap.Operand{Text: v.name, Type: v.typ, Leaves: l.flatten(l.at.get(v), v.typ)})
		bindings = append(bindings, pointer{{cond: logic.True, local: v}})
	}
	return bindings
}

// initialize starts the package's initializer: its variables are zero, and its types have no other values.
func (l *lowering) initialize() {
	own := func(inv invariantInstance) bool { return inv.Name.Pkg() == l.pkg }
	all := Effects{Relies: slices.Clone(l.effects[l.init].Relies)}
	for _, inv := range l.Package.invariants {
		all.Relies.add(inv.key())
	}
	l.invariants = l.instances(&all)
	l.assumeTypeInvariants(slices.DeleteFunc(slices.Clone(l.invariants), own))
	inside := map[*logic.Sort][]term{}
	for _, v := range l.packageVariables() {
		if l.matters(v.Type()) || l.globals[objectName(v)] != nil {
			p := l.pointerTo(l.at.state, pointer{{cond: logic.True, root: l.global(v)}}, v.Type())
			l.write(l.asPointer(p, v.Type())[0], v.Type(), l.zero(v.Type()))
			l.objectsIn(address{root: l.global(v)}, inside)
		}
	}
	for _, r := range l.roots {
		if r.kind == objectRoot && origin(r.typ) != nil && origin(r.typ).Pkg() == l.pkg && l.isObject(r.typ) {
			l.assume(logic.ForAll(r.sort, func(x term) term {
				absent := logic.Not(l.exists(l.prog.Entry, r, x))
				for _, y := range inside[r.sort] {
					absent = logic.Or(absent, logic.Eq(x, y))
				}
				return absent
			}))
		}
	}
}

// objectsIn collects the objects that lie inside the variable at a.
func (l *lowering) objectsIn(a address, found map[*logic.Sort][]term) {
	l.leafPaths(a.root, nil, func(path []int) {
		t := fieldType(a.root.typ, path)
		if !l.isInner(a.root, path) || !l.matters(t) {
			return
		}
		if is[*types.Array](t) {
			refuse("a package variable with an array of %s", short(elem(t)))
		}
		x := l.objectAt(l.at.state, address{root: a.root, args: a.args, path: path})
		found[x.Sort] = append(found[x.Sort], x)
		l.objectsIn(address{root: l.pointee(t), args: []term{x}}, found)
	})
}

func (l *lowering) checkReturn(results record) {
	t := l.target
	l.checkJoined()
	l.noteSharing(results)
	l.checkOwnership("return with")
	if fp := l.footprint; fp != nil && fp.class != annot.AnyShape {
		exit := &verdict.ExitClause{Class: fp.class, Edges: t.Contract.FootprintEdges}
		l.oblige(token.NoPos, heap.Obligation{Claim: fp.claim(l, l.at.state), Exit: exit}, func(string) string { return fp.harm() })
	}
	s := l.observe(l.entry)
	s.results, l.at.state = results, s.state
	l.checkTypeInvariants(l.invariants, "")
	if t.Contract == nil {
		return
	}
	for _, c := range t.Contract.Ensures {
		o := heap.Obligation{In: func(state *heap.State) *heap.Claim { return s.in(state).claim(c.Expr) }, Exit: &verdict.ExitClause{Expr: c.Expr}}
		o.Claim = o.In(s.state)
		l.oblige(token.NoPos, o, func(conjunct string) string { return "break its postcondition " + conjunct })
	}
}

// noteSharing records the edge slices and maps that the target takes from, or gives to, callers that may not be checked.
func (l *lowering) noteSharing(results record) {
	fn := l.target.fn
	note := func(text string) {
		l.restsOn(verdict.Assumption{Kind: verdict.SharedStorage, Place: verdict.Place{Pos: l.target.Name.Pos, Text: l.target.Name.Text + text}})
	}
	if param := l.keepsStorage; param != nil && !l.isPrivate(l.storageIn(l.entry.params[slices.Index(fn.Params, param)], param.Type())[0]) {
		note(" keeps its parameter " + param.Name())
	}
	for i, t := range parts(fn.Signature.Results()) {
		for _, storage := range l.storageIn(results[i], binding(nil).apply(t)) {
			l.eachSource(storage, func(source term, h holder, held bool) {
				if l.isEntry(fn) && !l.isPrivate(source) && (!held || h.node != nil) {
					note(" returns a " + short(t) + " that may hold edges")
				}
			})
		}
	}
}

// keepByContract lowers a call of the target from the whole heap, between the type invariants.
func (l *lowering) keepByContract() {
	l.arguments()
	c, e := l.target.Contract, l.effects[l.target.fn]
	l.invariants = l.instances(e)
	l.assumeTypeInvariants(l.invariants)
	l.footprint = l.entry.enter(c, l.prog.Whole)
	l.assumePrecondition(c)
	fp := l.footprint
	l.footprint = nil
	l.emit(&heap.Instr{Op: heap.Cut, Reason: heap.WeakContract, Text: l.target.Name.Text})
	l.summarize(c, l.entry, fp, e, l.target.fn.Signature.Results(), l.target.Name.Text)
	l.checkTypeInvariants(l.invariants, ", for all that its contract says")
}

// satisfy lowers the claim that a type's invariants leave room for a value of the type.
func (l *lowering) satisfy() {
	own := l.target.invariant.own()
	l.entry = l.newScope(nil, nil, l.prog.Whole)
	l.assume(logic.Not(isNil(l.invent("self", "", types.NewPointer(own.typ)))))
	l.possibly(l.target.Name.Pos, "no "+own.Name.Name()+" can meet its invariant", func() { l.assumeTypeInvariants([]invariantInstance{own}) })
}
