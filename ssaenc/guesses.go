package ssaenc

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
)

// A guess is a candidate invariant of a loop. holds gives it at the present point.
type guess struct {
	*heap.Candidate
	holds func() term
}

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
	get  func() value
}

// A guesser makes the guesses for one loop.
type guesser struct {
	*round
	changes *changes
	list    []guess
	// moving holds the variables that the loop assigns to, and fixed the values that stay.
	moving, fixed []name
	starts        []name // the value that each moving variable starts with
}

// mayGuess reports whether there is a use for guesses here.
func (l *lowering) mayGuess() bool { return l.unroll+l.muted+l.binders == 0 && l.target.Kind != Caller }

// guessesNow is mayGuess, except in a draft, where it notes that there is more to do.
func (l *lowering) guessesNow() bool {
	l.sawGuesses = l.sawGuesses || l.mayGuess()
	return l.mayGuess() && !l.drafting
}

func (r *round) guesses(c *changes) []guess {
	if !r.guessesNow() {
		return nil
	}
	g := &guesser{round: r, changes: c}
	g.findNames()
	g.fromContract()
	g.aboutIntegers()
	for _, f := range g.graphs() {
		g.aboutGraph(f)
		g.aboutCursors(f)
		g.aboutContainers(f)
	}
	g.aboutFields()
	g.untilFlagged()
	slices.SortStableFunc(g.list, func(a, b guess) int { return a.Tier - b.Tier })
	g.list = g.list[:min(len(g.list), maxGuesses)]
	for _, guess := range g.list {
		r.prog.Candidates = append(r.prog.Candidates, guess.Candidate)
	}
	return g.list
}

// add makes a guess. Its text is format with the names' texts, if they all have one.
func (g *guesser) add(tier int, holds func() term, format string, names ...string) {
	args := make([]any, len(names))
	for i, n := range names {
		args[i] = n
	}
	text := fmt.Sprintf(format, args...)
	if slices.Contains(names, "") || !g.isOwn() {
		text = ""
	} else if slices.ContainsFunc(g.list, func(other guess) bool { return other.Text == text }) {
		return
	}
	g.list = append(g.list, guess{&heap.Candidate{Loop: g.loop.pos, Text: text, Tier: tier}, holds})
}

func (g *guesser) findNames() {
	addFixed := func(text string, t types.Type, v value) name {
		for _, n := range g.fixed {
			if a, b := references(n.get()), references(v); len(a) == 1 && len(b) == 1 && a[0].Is(b[0]) && types.Identical(n.typ, t) {
				return n
			}
		}
		g.fixed = append(g.fixed, name{text, t, func() value { return v }})
		return g.fixed[len(g.fixed)-1]
	}
	var moving, others []*variable
	for _, v := range g.round.entry.variables() {
		switch {
		case g.changes.vars[v] && v.typ != nil && (v.frame != nil && (g.counter == nil || v.name != g.counter.Comment) || v.initial != nil):
			moving = append(moving, v)
		case g.isVisibleHere(v):
			addFixed(v.name, v.typ, g.round.entry.get(v))
		case v.obj != nil && slices.Contains(g.stack, v.frame) && v.frame.scope != g.scope:
			others = append(others, v)
		}
	}
	for i, param := range g.target.fn.Params {
		addFixed("old("+param.Name()+")", binding(nil).apply(param.Type()), g.lowering.entry.params[i])
	}
	for _, v := range others {
		if v.obj.Parent() != nil && v.obj.Parent().Contains(v.frame.pos) {
			addFixed("", v.typ, g.round.entry.get(v))
		}
	}
	for _, v := range moving {
		n := name{v.name, v.typ, func() value { return g.at.get(v) }}
		if !g.isVisibleHere(v) {
			n.text = ""
		}
		g.moving, g.starts = append(g.moving, n), append(g.starts, addFixed("", v.typ, g.round.entry.get(v)))
	}
}

// isVisibleHere reports whether an invariant of the loop could name v.
func (g *guesser) isVisibleHere(v *variable) bool {
	return v.obj != nil && v.name != "_" && v.frame.scope == g.scope && v.obj.Parent() != nil && v.obj.Parent().Contains(g.loop.pos)
}

// changesHeap reports whether the loop writes or allocates anything.
func (g *guesser) changesHeap() bool { return !g.changes.loss.Empty() || len(g.changes.points) > 0 }

// addConjuncts guesses each conjunct of a claim.
func (g *guesser) addConjuncts(tier int, claim func() *heap.Claim, pasteable bool) {
	var at *point
	var state *heap.State
	var conjuncts []*heap.Claim
	current := func() []*heap.Claim {
		if at != g.at || state != g.at.state || !pasteable {
			at, state, conjuncts = g.at, g.at.state, claim().Conjuncts()
		}
		return conjuncts
	}
	whole := cmp.Or(claim().Name, claim().Text)
	for i := range current() {
		g.list = append(g.list, guess{&heap.Candidate{Loop: g.loop.pos, Tier: tier}, func() term { return current()[i].Term }})
		if pasteable && g.isOwn() {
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
	for _, inv := range g.lowering.invariants {
		for _, c := range inv.Invariants {
			for _, e := range conjunctsOf(c.Expr) {
				if g.changesHeap() {
					g.addConjuncts(stated, func() *heap.Claim { return g.invariantClaim(inv, &annot.Clause{Expr: e}, g.at.state) }, true)
				}
			}
		}
	}
	for _, claim := range g.offered {
		g.addConjuncts(stated, claim, false)
	}
	if g.visited != nil {
		sort := g.visited.sorts[0]
		g.add(stated, func() term {
			return logic.ForAll(sort, func(x term) term { return logic.Iff(g.visitedSet()(x), g.fetched(g.round.entry.state)(x)) })
		}, "%s", "")
	}
	contract, entry := g.target.Contract, g.lowering.entry
	if contract == nil {
		return
	}
	for i, c := range slices.Concat(contract.Requires, contract.Ensures) {
		for _, e := range conjunctsOf(c.Expr) {
			var params, results []int
			walkExpr(e, func(e annot.Expr) {
				if p, ok := e.(*annot.Param); ok && !slices.Contains(params, p.Index) {
					params = append(params, p.Index)
				} else if r, ok := e.(*annot.Result); ok && !slices.Contains(results, r.Index) {
					results = append(results, r.Index)
				}
			})
			if len(results) == 0 && g.changesHeap() {
				g.addConjuncts(stated, func() *heap.Claim { return entry.in(g.at.state).claim(e) }, true)
			}
			g.withCursors(e, params, results, i < len(contract.Requires))
		}
	}
}

// withCursors guesses a clause with a moving variable in place of its one result, or of a parameter.
func (g *guesser) withCursors(e annot.Expr, params, results []int, required bool) {
	fn, entry := g.target.fn, g.lowering.entry
	for i, v := range slices.Concat(g.moving, g.fixed) {
		if len(results) == 1 && (i < len(g.moving) || g.changesHeap()) && types.Identical(v.typ, binding(nil).apply(fn.Signature.Results().At(results[0]).Type())) {
			g.addConjuncts(walking, func() *heap.Claim {
				s := entry.in(g.at.state)
				s.results = slices.Repeat([]value{v.get()}, results[0]+1)
				return s.claim(e)
			}, false)
		}
		for _, p := range params {
			if i >= len(g.moving) {
				break
			}
			if a, b := references(entry.params[p]), references(g.starts[i].get()); required && len(a) == 1 && len(b) == 1 && a[0].Is(b[0]) {
				g.addConjuncts(walking, func() *heap.Claim {
					s := entry.in(g.at.state)
					s.params = slices.Clone(s.params)
					s.params[p] = v.get()
					return s.claim(e)
				}, false)
			}
		}
	}
}

func (g *guesser) aboutIntegers() {
	for i, v := range g.moving {
		if basicInfo(v.typ) == types.IsBoolean {
			g.add(stated, func() term { return logic.Implies(termOf(v.get()), termOf(g.starts[i].get())) }, "%s ==> %s", v.text, g.starts[i].text)
			g.add(stated, func() term { return logic.Implies(termOf(g.starts[i].get()), termOf(v.get())) }, "%s ==> %s", g.starts[i].text, v.text)
		}
		if basicInfo(v.typ)&types.IsInteger == 0 {
			continue
		}
		start, text := termOf(g.starts[i].get()), g.starts[i].text
		if start.Op == logic.OpNum {
			text = start.Num.String()
		}
		g.add(stated, func() term { return logic.Le(start, termOf(v.get())) }, "%s <= %s", text, v.text)
		g.add(stated, func() term { return logic.Le(termOf(v.get()), start) }, "%s <= %s", v.text, text)
		for _, n := range slices.Concat(g.fixed, g.moving, g.indexed(v)) {
			if is[*types.Slice](n.typ) {
				g.add(walking, func() term { return logic.Le(termOf(v.get()), n.get().(slice).len) }, "%s <= len(%s)", v.text, n.text)
			} else if types.Identical(n.typ, v.typ) && n.text != v.text {
				g.add(walking, func() term { return logic.Le(termOf(v.get()), termOf(n.get())) }, "%s <= %s", v.text, n.text)
			}
		}
	}
}

// untilFlagged guesses again what the others do, for as long as a search has not set its flag.
func (g *guesser) untilFlagged() {
	i := slices.IndexFunc(g.moving, func(v name) bool { return basicInfo(v.typ) == types.IsBoolean && v.text != "" })
	if i < 0 {
		return
	}
	flag, raised := g.moving[i], termOf(g.starts[i].get()).Op != logic.OpTrue
	for _, other := range g.list {
		if other.Tier == walking {
			g.add(farFetched, func() term { return logic.Or(logic.Iff(termOf(flag.get()), logic.Truth(raised)), other.holds()) },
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
		if field, ok := load.X.(*ssa.FieldAddr); ok && is[*types.Struct](elem(field.X.Type())) {
			owner, ok := resolve(field.X)
			t := elem(g.typeOf(field.X))
			return name{owner.text + "." + under(t).(*types.Struct).Field(field.Field).Name(), g.typeOf(load), func() value {
				s := g.scope.in(g.at.state)
				return s.deref(g.fieldOf(s.state, s.somewhere(owner.get(), t), t, field.Field), g.typeOf(load))
			}}, ok
		}
		p, ok := g.regs[load.X].(pointer)
		if !ok || g.localAt(load.X) == nil || len(p) != 1 || g.round.entry.get(p[0].local) == nil {
			return name{}, false
		}
		return name{p[0].local.name, p[0].local.typ, func() value { return g.at.get(p[0].local) }}, true
	}
	for _, b := range g.loop.blocks {
		for _, instr := range b.Instrs {
			if at, ok := instr.(*ssa.IndexAddr); ok && is[*types.Slice](g.typeOf(at.X)) {
				index, _ := resolve(at.Index)
				if s, ok := resolve(at.X); ok && index.text == v.text && v.text != "" && !slices.ContainsFunc(found, func(n name) bool { return n.text == s.text }) {
					found = append(found, s)
				}
			}
		}
	}
	return found
}

// graphs returns the field lists that the proof is about.
func (l *lowering) graphs() (list []*fields) {
	add := func(f *fields) {
		if !slices.Contains(list, f) {
			list = append(list, f)
		}
	}
	find := func(targs binding) func(annot.Expr) {
		return func(e annot.Expr) {
			if call, ok := e.(*annot.Call); ok && call.Edges != nil {
				add(l.fieldsOf(call.Edges, targs))
			}
		}
	}
	if c := l.target.Contract; c != nil {
		eachExpr(c, find(nil))
	}
	for _, inv := range l.invariants {
		for _, c := range inv.Invariants {
			walkExpr(c.Expr, find(inv.targs))
		}
	}
	for _, r := range l.roots {
		if l.isNodeRoot(r) && len(r.places) > 0 && (l.footprint != nil || l.effects[l.target.fn].has(obliges)) {
			add(l.defaultFields(r.typ))
		}
	}
	return list
}
