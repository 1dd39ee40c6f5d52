package infer

import (
	"cmp"
	"fmt"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/annot"
	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
	"github.com/reachvet/reachvet/ssaenc/internal/effects"
	"github.com/reachvet/reachvet/ssaenc/internal/execute"
	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
	"github.com/reachvet/reachvet/ssaenc/internal/memory"
	"github.com/reachvet/reachvet/ssaenc/internal/source"
)

// The tiers of guesses.
const (
	stated     = iota // what the contract and the type invariants say, and the bounds of indices
	walking           // how the cursors lie to other nodes
	farFetched        // the rest
)

// maxGuesses bounds the guesses for one loop. The later tiers lose theirs first.
const maxGuesses = 300

// A name is a value that a guess can speak of.
type name struct {
	text string // "" if the user has no name for it
	typ  types.Type
	get  func() memory.Value
}

// A guesser makes the guesses for one loop.
type guesser struct {
	*execute.Round
	changes *execute.Changes
	list    []execute.Guess
	// moving holds the variables that the loop assigns to, and fixed the values that stay.
	moving, fixed []name
	starts        []name // the value that each moving variable starts with
}

// Templates guesses by filling in patterns.
type Templates struct{}

// AboutLoop guesses the invariants of a loop.
func (Templates) AboutLoop(r *execute.Round, c *execute.Changes) []execute.Guess {
	g := &guesser{Round: r, changes: c}
	g.findNames()
	g.fromContract()
	g.aboutIntegers()
	for _, f := range graphsOf(g.Lowering) {
		g.aboutGraph(f)
		g.aboutCursors(f)
		g.aboutContainers(f)
	}
	g.aboutFields()
	g.untilFlagged()
	slices.SortStableFunc(g.list, func(a, b execute.Guess) int { return a.Tier - b.Tier })
	g.list = g.list[:min(len(g.list), maxGuesses)]
	for _, guess := range g.list {
		r.Prog.Candidates = append(r.Prog.Candidates, guess.Candidate)
	}
	return g.list
}

// add makes a guess. Its text is format with the names' texts, if they all have one.
func (g *guesser) add(tier int, holds func() term, format string, names ...string) {
	g.Spend(20 + len(g.list)/4)
	args := make([]any, len(names))
	for i, n := range names {
		args[i] = n
	}
	text := fmt.Sprintf(format, args...)
	if slices.Contains(names, "") || !g.InTarget() {
		text = ""
	} else if slices.ContainsFunc(g.list, func(other execute.Guess) bool { return other.Text == text }) {
		return
	}
	g.list = append(g.list, execute.Guess{Candidate: &heap.Candidate{Loop: g.Loop.Pos, Text: text, Tier: tier}, Holds: holds})
}

func (g *guesser) findNames() {
	addFixed := func(text string, t types.Type, v memory.Value) name {
		for _, n := range g.fixed {
			if a, b := memory.References(n.get()), memory.References(v); len(a) == 1 && len(b) == 1 && a[0].Is(b[0]) && types.Identical(n.typ, t) {
				return n
			}
		}
		g.fixed = append(g.fixed, name{text, t, func() memory.Value { return v }})
		return g.fixed[len(g.fixed)-1]
	}
	var moving, others []*memory.Variable
	for _, v := range g.Round.Entry.Variables() {
		switch {
		case g.changes.Vars[v] && v.Typ != nil && (g.DeclaredIn[v] != nil && (g.Counter == nil || v.Name != g.Counter.Comment) || v.Initial != nil):
			moving = append(moving, v)
		case g.isVisibleHere(v):
			addFixed(v.Name, v.Typ, g.Round.Entry.Get(v))
		case v.Obj != nil && slices.Contains(g.Stack, g.DeclaredIn[v]) && g.DeclaredIn[v].Scope != g.Scope:
			others = append(others, v)
		}
	}
	for i, param := range g.Target.Fn.Params {
		addFixed("old("+param.Name()+")", gotype.Binding(nil).Apply(param.Type()), g.Lowering.Entry.Params[i])
	}
	for _, v := range others {
		if v.Obj.Parent() != nil && v.Obj.Parent().Contains(g.DeclaredIn[v].Where) {
			addFixed("", v.Typ, g.Round.Entry.Get(v))
		}
	}
	for _, v := range moving {
		n := name{v.Name, v.Typ, func() memory.Value { return g.At.Get(v) }}
		if !g.isVisibleHere(v) {
			n.text = ""
		}
		g.moving, g.starts = append(g.moving, n), append(g.starts, addFixed("", v.Typ, g.Round.Entry.Get(v)))
	}
}

// isVisibleHere reports whether an invariant of the loop could name v.
func (g *guesser) isVisibleHere(v *memory.Variable) bool {
	return v.Obj != nil && v.Name != "_" && g.DeclaredIn[v].Scope == g.Scope && v.Obj.Parent() != nil && v.Obj.Parent().Contains(g.Loop.Pos)
}

// changesHeap reports whether the loop writes or allocates anything.
func (g *guesser) changesHeap() bool { return !g.changes.Loss.Empty() || len(g.changes.Points) > 0 }

// addConjuncts guesses each conjunct of a claim.
func (g *guesser) addConjuncts(tier int, claim func() *heap.Claim, pasteable bool) {
	var at *memory.Point
	var state *heap.State
	var conjuncts []*heap.Claim
	current := func() []*heap.Claim {
		if at != g.At || state != g.At.State || !pasteable {
			at, state, conjuncts = g.At, g.At.State, claim().Conjuncts()
		}
		return conjuncts
	}
	whole := cmp.Or(claim().Name, claim().Text)
	for i := range current() {
		g.list = append(g.list, execute.Guess{Candidate: &heap.Candidate{Loop: g.Loop.Pos, Tier: tier}, Holds: func() term { return current()[i].Term }})
		if pasteable && g.InTarget() {
			g.list[len(g.list)-1].Text, g.list[len(g.list)-1].Parts = whole, len(conjuncts)
		}
	}
}

// conjunctsOf splits a formula at its outermost &&.
func conjunctsOf(e annot.Expr) []annot.Expr {
	if and, ok := e.(*annot.Binary); ok && and.Op == token.LAND {
		return append(conjunctsOf(and.X), conjunctsOf(and.Y)...)
	}
	return []annot.Expr{e}
}

// fromContract guesses that the type invariants and the contract hold all along.
func (g *guesser) fromContract() {
	for _, inv := range g.Lowering.Invariants {
		for _, c := range inv.Invariants {
			for _, e := range conjunctsOf(c.Expr) {
				if g.changesHeap() {
					g.addConjuncts(stated, func() *heap.Claim { return g.InvariantClaim(inv, &annot.Clause{Expr: e}, g.At.State) }, true)
				}
			}
		}
	}
	for _, claim := range g.Offered {
		g.addConjuncts(stated, claim, false)
	}
	if g.Visited != nil {
		sort := g.Visited.Sorts[0]
		g.add(stated, func() term {
			return logic.ForAll(sort, func(x term) term { return logic.Iff(g.VisitedSet()(x), g.Fetched(g.Round.Entry.State)(x)) })
		}, "%s", "")
	}
	contract, entry := g.Target.Contract, g.Lowering.Entry
	if contract == nil {
		return
	}
	for i, c := range slices.Concat(contract.Requires, contract.Ensures) {
		for _, e := range conjunctsOf(c.Expr) {
			var params, results []int
			source.WalkExpr(e, func(e annot.Expr) {
				if p, ok := e.(*annot.Param); ok && !slices.Contains(params, p.Index) {
					params = append(params, p.Index)
				} else if r, ok := e.(*annot.Result); ok && !slices.Contains(results, r.Index) {
					results = append(results, r.Index)
				}
			})
			if len(results) == 0 && g.changesHeap() {
				g.addConjuncts(stated, func() *heap.Claim { return entry.In(g.At.State).Claim(e) }, true)
			}
			g.withCursors(e, params, results, i < len(contract.Requires))
			if len(results) == 1 && g.changesHeap() && g.Of(g.Target.Fn, nil).WritesOld() {
				g.withSuccess(e, results[0])
			}
		}
	}
}

// withCursors guesses a clause with a moving variable in place of its one result, or of a parameter.
func (g *guesser) withCursors(e annot.Expr, params, results []int, required bool) {
	fn, entry := g.Target.Fn, g.Lowering.Entry
	for i, v := range slices.Concat(g.moving, g.fixed) {
		if len(results) == 1 && (i < len(g.moving) || g.changesHeap()) && types.Identical(v.typ, gotype.Binding(nil).Apply(fn.Signature.Results().At(results[0]).Type())) {
			g.addConjuncts(walking, func() *heap.Claim {
				s := entry.In(g.At.State)
				s.Results = slices.Repeat([]memory.Value{v.get()}, results[0]+1)
				return s.Claim(e)
			}, false)
		}
		for _, p := range params {
			if i >= len(g.moving) {
				break
			}
			if a, b := memory.References(entry.Params[p]), memory.References(g.starts[i].get()); required && len(a) == 1 && len(b) == 1 && a[0].Is(b[0]) {
				g.addConjuncts(walking, func() *heap.Claim {
					s := entry.In(g.At.State)
					s.Params = slices.Clone(s.Params)
					s.Params[p] = v.get()
					return s.Claim(e)
				}, false)
			}
		}
	}
}

func (g *guesser) aboutIntegers() {
	for i, v := range g.moving {
		if gotype.BasicInfo(v.typ) == types.IsBoolean {
			g.add(stated, func() term { return logic.Implies(memory.TermOf(v.get()), memory.TermOf(g.starts[i].get())) }, "%s ==> %s", v.text, g.starts[i].text)
			g.add(stated, func() term { return logic.Implies(memory.TermOf(g.starts[i].get()), memory.TermOf(v.get())) }, "%s ==> %s", g.starts[i].text, v.text)
		}
		if gotype.BasicInfo(v.typ)&types.IsInteger == 0 {
			continue
		}
		start, text := memory.TermOf(g.starts[i].get()), g.starts[i].text
		if start.Op == logic.OpNum {
			text = start.Num.String()
		}
		g.add(stated, func() term { return logic.Le(start, memory.TermOf(v.get())) }, "%s <= %s", text, v.text)
		g.add(stated, func() term { return logic.Le(memory.TermOf(v.get()), start) }, "%s <= %s", v.text, text)
		for _, n := range slices.Concat(g.fixed, g.moving, g.indexed(v)) {
			if gotype.Is[*types.Slice](n.typ) {
				g.add(walking, func() term { return logic.Le(memory.TermOf(v.get()), n.get().(memory.Slice).Len) }, "%s <= len(%s)", v.text, n.text)
			} else if types.Identical(n.typ, v.typ) && n.text != v.text {
				g.add(walking, func() term { return logic.Le(memory.TermOf(v.get()), memory.TermOf(n.get())) }, "%s <= %s", v.text, n.text)
			}
		}
	}
}

// untilFlagged guesses again what the others do, for as long as a search has not set its flag.
func (g *guesser) untilFlagged() {
	i := slices.IndexFunc(g.moving, func(v name) bool { return gotype.BasicInfo(v.typ) == types.IsBoolean && v.text != "" })
	if i < 0 {
		return
	}
	flag, raised := g.moving[i], memory.TermOf(g.starts[i].get()).Op != logic.OpTrue
	for _, other := range g.list {
		if other.Tier == walking {
			g.add(farFetched, func() term { return logic.Or(logic.Iff(memory.TermOf(flag.get()), logic.Truth(raised)), other.Holds()) },
				"%s == %s ==> %s", flag.text, fmt.Sprint(!raised), other.Text)
		}
	}
}

// indexed returns the slices that the loop indexes with the variable v: variables, or fields of them.
func (g *guesser) indexed(v name) (found []name) {
	var resolve func(x ssa.Value) (name, bool)
	resolve = func(x ssa.Value) (name, bool) {
		load, ok := x.(*ssa.UnOp)
		if !ok {
			return name{}, false
		}
		if field, ok := load.X.(*ssa.FieldAddr); ok && gotype.Is[*types.Struct](gotype.Elem(field.X.Type())) {
			owner, ok := resolve(field.X)
			t := gotype.Elem(g.TypeOf(field.X))
			return name{owner.text + "." + gotype.Under(t).(*types.Struct).Field(field.Field).Name(), g.TypeOf(load), func() memory.Value {
				s := g.Scope.In(g.At.State)
				return s.Deref(g.FieldOf(s.State, s.Somewhere(owner.get(), t), t, field.Field), g.TypeOf(load))
			}}, ok
		}
		p, ok := g.Regs[load.X].(memory.Pointer)
		if !ok || g.LocalAt(load.X) == nil || len(p) != 1 || g.Round.Entry.Get(p[0].Local) == nil {
			return name{}, false
		}
		return name{p[0].Local.Name, p[0].Local.Typ, func() memory.Value { return g.At.Get(p[0].Local) }}, true
	}
	for _, b := range g.Loop.Blocks {
		for _, instr := range b.Instrs {
			if at, ok := instr.(*ssa.IndexAddr); ok && gotype.Is[*types.Slice](g.TypeOf(at.X)) {
				index, _ := resolve(at.Index)
				if s, ok := resolve(at.X); ok && index.text == v.text && v.text != "" && !slices.ContainsFunc(found, func(n name) bool { return n.text == s.text }) {
					found = append(found, s)
				}
			}
		}
	}
	return found
}

// graphsOf returns the field lists that the proof is about.
func graphsOf(l *execute.Lowering) (list []*memory.Fields) {
	add := func(f *memory.Fields) {
		if !slices.Contains(list, f) {
			list = append(list, f)
		}
	}
	find := func(targs gotype.Binding) func(annot.Expr) {
		return func(e annot.Expr) {
			if call, ok := e.(*annot.Call); ok && call.Edges != nil {
				add(l.FieldsOf(call.Edges, targs))
			}
		}
	}
	if c := l.Target.Contract; c != nil {
		source.EachExpr(c, find(nil))
	}
	for _, inv := range l.Invariants {
		for _, c := range inv.Invariants {
			source.WalkExpr(c.Expr, find(inv.Targs))
		}
	}
	for _, r := range l.Roots {
		if l.IsNodeRoot(r) && len(r.Places) > 0 && (l.Footprint != nil || l.Of(l.Target.Fn, nil).Has(effects.Obliges)) {
			add(l.DefaultFields(r.Typ))
		}
	}
	return list
}

// withSuccess guesses a clause for the value by which its one result says that all went well: true, or a nil error.
func (g *guesser) withSuccess(e annot.Expr, result int) {
	t := gotype.Binding(nil).Apply(g.Target.Fn.Signature.Results().At(result).Type())
	success := g.Zero(t)
	if gotype.BasicInfo(t) == types.IsBoolean {
		success = memory.Scalar{Term: logic.True}
	} else if t != types.Universe.Lookup("error").Type() {
		return
	}
	g.addConjuncts(walking, func() *heap.Claim {
		s := g.Lowering.Entry.In(g.At.State)
		s.Results = slices.Repeat([]memory.Value{success}, result+1)
		return s.Claim(e)
	}, false)
}
