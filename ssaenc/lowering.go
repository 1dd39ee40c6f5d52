package ssaenc

import (
	"fmt"
	"go/token"
	"go/types"
	"maps"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
	"github.com/reachvet/reachvet/internal/verdict"
)

// UnsupportedError is the error for a function that uses something that is not modelled.
type UnsupportedError struct {
	Pos  token.Pos
	What string
}

func (u *UnsupportedError) Error() string { return u.What }

// refuse gives up on the function, or on following the callee that is being lowered.
func refuse(format string, args ...any) { panic(&UnsupportedError{What: fmt.Sprintf(format, args...)}) }

// maxInstrs bounds a heap program.
const maxInstrs = 50000

// A lowering is one attempt to lower a function. It runs the function on unknown values, along all
// paths at once, and writes down what happens.
type lowering struct {
	*memory
	ownership
	concurrency
	target *Target
	// unroll is how often loops are run and recursion is entered. If it is 0, loops are cut and
	// callees are known by their contracts.
	unroll int

	at    *point // nil where no run gets
	stack []*frame
	// entry is the scope of the function's contract, and invariants the type invariants that bear on it.
	entry      *scope
	invariants []invariantInstance
	footprint  *footprint
	// muted counts the callees that were entered although they have a contract, and so answer for themselves.
	muted int
	// drafting marks work that is only done to learn what a function or loop uses, and so makes no
	// guesses, which cost more than all the rest. sawGuesses reports that there was a place for some.
	drafting, sawGuesses bool
	// stated says where each fact and obligation was last emitted, so as not to repeat it.
	stated map[logic.Key]statement
	// inventions counts the values that were made up.
	inventions, variableCount, closures int
	// binders counts the quantifiers around the part of a contract that is being lowered.
	binders int
	// trials counts the calls of try that are under way: one, and one for each callee that can be given up.
	trials int
	// gaveUp is why the last of them was.
	gaveUp string
	// keepsStorage is a parameter that the target may put in an edge field.
	keepsStorage *ssa.Parameter
	// drivers stand for the iterators that are running and are not followed, and offered holds the
	// invariants of the range statements over functions that are running.
	drivers []func()
	offered []func() *heap.Claim
	// recursive holds the functions that have been seen to call themselves. While the guesses about one
	// are checked, they are the hypothesis, and marked holds the sets that it may be marking.
	recursive  []*ssa.Function
	hypothesis *hypothesis
	marked     []markedSet
	// captures are the variables that the target, a function literal, has captured.
	captures []heap.Operand

	boxes       []boxedVariable
	slots       []*slot
	fields      map[string]*fields
	sets        map[logic.Key]*logic.Sym
	quantified  map[*logic.Sort]bool
	rigids      map[string]*logic.Sym
	operations  map[string]func(...term) value
	assumptions []verdict.Assumption
}

// A variable is a local variable, or something of ours that is kept like one.
type variable struct {
	name string
	typ  types.Type // nil for a set
	obj  *types.Var
	// initial, if not nil, is its value until it is first assigned.
	initial value
	// sorts are what a set is of.
	sorts []*logic.Sort
	frame *frame
	order int
	// exposed reports that other code may read it, by way of a function literal.
	exposed bool
	// sharedWith lists the groups of the goroutines that assign to it.
	sharedWith []*group
}

// An assignment is a value that a variable was given. Its identity shows whether there was another since.
type assignment struct{ value }

// A point is what holds on some of the paths that lead to a place in the code.
type point struct {
	conds []term // together, that a run took one of these paths
	guard term
	state *heap.State
	vars  map[*variable]*assignment
	// owned reports that every edge slice and map is known to belong to its node alone.
	owned bool
}

// when returns a copy of p for the runs in which cond holds, or nil if there are none.
func (p *point) when(cond term) *point {
	if p == nil {
		return nil
	}
	q := *p
	// A join may find that no run gets to p. A mere copy of p is a point all the same.
	if cond.Op != logic.OpTrue {
		if q.guard = logic.And(p.guard, cond); q.guard.Op == logic.OpFalse {
			return nil
		}
		q.conds = append(slices.Clip(p.conds), cond)
	}
	q.vars = maps.Clone(p.vars)
	return &q
}

func (p *point) get(v *variable) value {
	if a := p.vars[v]; a != nil {
		return a.value
	}
	return v.initial
}

func (p *point) set(v *variable, to value) { p.vars[v] = &assignment{to} }

// variables returns the variables that have a value, in the order of their making.
func (p *point) variables() []*variable {
	return slices.SortedFunc(maps.Keys(p.vars), func(a, b *variable) int { return a.order - b.order })
}

func (l *lowering) newVariable(name string, t types.Type) *variable {
	l.variableCount++
	return &variable{name: name, typ: t, order: l.variableCount}
}

// join returns the point that any of the points leads to, which it uses up. No run gets to two of them.
func join(points ...*point) *point {
	points = slices.DeleteFunc(slices.Clone(points), func(p *point) bool { return p == nil })
	// Joining the closest pair first lets the conditions of a diamond cancel.
	for len(points) > 1 {
		best, depth := [2]int{0, 1}, -1
		for i := range points {
			for j := i + 1; j < min(len(points), i+8); j++ {
				if d := shared(points[i].conds, points[j].conds); d > depth {
					best, depth = [2]int{i, j}, d
				}
			}
		}
		points[best[0]] = points[best[0]].join(points[best[1]], depth)
		points = slices.Delete(points, best[1], best[1]+1)
	}
	if len(points) == 0 {
		return nil
	}
	return points[0]
}

func shared(a, b []term) (n int) {
	for n < len(a) && n < len(b) && a[n].Is(b[n]) {
		n++
	}
	return n
}

func (p *point) join(q *point, common int) *point {
	here, there := logic.And(p.conds[common:]...), logic.And(q.conds[common:]...)
	r := &point{conds: slices.Clip(p.conds[:common]), vars: p.vars, owned: p.owned && q.owned}
	if either := logic.Or(here, there); either.Op != logic.OpTrue {
		r.conds = append(r.conds, either)
	}
	r.guard = logic.And(r.conds...)
	r.state = p.state.JoinWith(r.guard, here, q.state)
	for v, a := range p.vars {
		if q.vars[v] == nil && v.initial != nil {
			r.set(v, a.or(here, v.initial))
		}
	}
	for v, b := range q.vars {
		switch a := p.get(v); {
		case a == nil:
			r.vars[v] = b
		case p.vars[v] != b:
			r.set(v, a.or(here, b.value))
		}
	}
	return r
}

// only does something on the runs in which cond holds.
func (l *lowering) only(cond term, do func()) {
	if l.at == nil || cond.Op == logic.OpFalse {
		return
	}
	skipped := l.at.when(logic.Not(cond))
	if l.at = l.at.when(cond); l.at != nil {
		do()
	}
	l.at = join(l.at, skipped)
}

// positions returns where the lowering is in the function, and in the callee that it is following.
func (l *lowering) positions() (pos, inner token.Pos) {
	pos = l.target.Name.Pos
	for _, f := range l.stack {
		if l.target.Pos <= f.pos && f.pos < l.target.End || l.target.fn == l.init && f == l.stack[0] && f.pos.IsValid() {
			pos = f.pos
		}
		if f.pos.IsValid() && !l.isModel(f.fn) {
			inner = f.pos
		}
	}
	if !inner.IsValid() {
		inner = pos
	}
	return pos, inner
}

func (l *lowering) emit(in *heap.Instr) {
	if l.at == nil {
		return
	}
	if len(l.prog.Instrs) > maxInstrs {
		refuse("more than %d heap operations, which is the limit on a function's size", maxInstrs)
	}
	in.Guard = l.at.guard
	if in.State == nil {
		in.State = l.at.state
	}
	if pos, inner := l.positions(); !in.Pos.IsValid() {
		in.Pos, in.Inner = pos, inner
	}
	l.prog.Emit(in)
}

// step moves on to the next state.
func (l *lowering) step(s *heap.State, wrote *heap.Operand) {
	l.at.state = s
	l.emit(&heap.Instr{Op: heap.Step, Wrote: wrote})
}

// A statement is a formula that has been assumed or asserted under some conditions.
type statement struct {
	instr *heap.Instr
	index int
	conds []term
}

// isStated reports whether it would add nothing to assume, or to assert, cond on these paths.
func (l *lowering) isStated(cond term, op heap.Op) bool {
	s, ok := l.stated[cond.Key]
	if !ok || s.index >= len(l.prog.Instrs) || l.prog.Instrs[s.index] != s.instr || shared(s.conds, l.at.conds) < len(s.conds) {
		return false
	}
	// A real run goes on past an assertion.
	return l.unroll == 0 && l.target.Kind != Caller || s.instr.Op == heap.Assume || op == heap.Assert
}

// isNews reports whether cond has yet to be stated on these paths, and records that in states it.
func (l *lowering) isNews(cond term, in *heap.Instr) bool {
	if l.at == nil || cond.Op == logic.OpTrue || l.isStated(cond, in.Op) {
		return false
	}
	l.stated[cond.Key] = statement{in, len(l.prog.Instrs), l.at.conds}
	return true
}

// decided returns cond, or true or false if an assumption or an assertion on these paths says which it is.
func (l *lowering) decided(cond term) term {
	switch {
	case l.isStated(cond, heap.Assume):
		return logic.True
	case l.isStated(logic.Not(cond), heap.Assume):
		return logic.False
	}
	return cond
}

// assume ends the runs in which cond is false.
func (l *lowering) assume(cond term) {
	if cond.Op == logic.OpAnd && (cond.Quantified || l.stack == nil) {
		for _, part := range cond.Args {
			l.assume(part)
		}
	} else if in := (&heap.Instr{Op: heap.Assume, Cond: cond}); l.isNews(cond, in) {
		l.emit(in)
	}
}

// oblige asks for a proof of each conjunct of o's claim. harm is given the text of the conjunct.
func (l *lowering) oblige(pos token.Pos, o heap.Obligation, harm func(conjunct string) string) {
	if l.muted > 0 || l.target.Kind == Caller && !o.Precondition {
		return
	}
	in := o.In
	for i, claim := range o.Claim.Conjuncts() {
		part := o
		if part.Claim, part.Harm = claim, harm(claim.Text); claim.Within != "" && claim.Within != claim.Text {
			part.Harm = harm(claim.Within + " in its part " + claim.Text)
		}
		if in != nil {
			part.In = func(s *heap.State) *heap.Claim { return in(s).Conjuncts()[i] }
		}
		instr := &heap.Instr{Op: heap.Assert, Cond: claim.Term, Obligation: &part, Pos: pos, Inner: pos}
		if o.Exit != nil && l.unroll > 0 && claim.Term.Op != logic.OpTrue || l.isNews(claim.Term, instr) {
			l.emit(instr)
		}
	}
}

// check asks for a proof of a claim that the user did not write.
func (l *lowering) check(claim *heap.Claim, format string, args ...any) {
	l.oblige(token.NoPos, heap.Obligation{Claim: claim}, func(string) string { return fmt.Sprintf(format, args...) })
}

// aside emits checks that the instructions after them do not need.
func (l *lowering) aside(do func()) {
	if l.at == nil {
		return
	}
	at, stated := l.at, maps.Clone(l.stated)
	l.at = at.when(logic.True)
	l.emit(&heap.Instr{Op: heap.Open})
	do()
	l.at, l.stated = at, stated
	l.emit(&heap.Instr{Op: heap.Close})
}

// possibly emits an assumption that is vacuous, as text says, if no run meets it.
func (l *lowering) possibly(pos token.Pos, text string, assume func()) {
	l.emit(&heap.Instr{Op: heap.Possible})
	assume()
	l.emit(&heap.Instr{Op: heap.Possible, Text: text, Pos: pos})
}

// A checkpoint is where lowering can start again from.
type checkpoint struct {
	at                        *point
	instrs, candidates, stack int
	panics                    []int
	muted                     int
	drafting                  bool
}

func (l *lowering) checkpoint() checkpoint {
	c := checkpoint{l.at.when(logic.True), len(l.prog.Instrs), len(l.prog.Candidates), len(l.stack), nil, l.muted, l.drafting}
	for _, f := range l.stack {
		c.panics = append(c.panics, len(f.panics))
	}
	return c
}

func (l *lowering) rewind(c checkpoint) {
	l.drafting = c.drafting
	l.at, l.stack, l.muted = c.at.when(logic.True), l.stack[:c.stack], c.muted
	l.prog.Instrs, l.prog.Candidates = l.prog.Instrs[:c.instrs], l.prog.Candidates[:c.candidates]
	for i, f := range l.stack {
		f.panics = f.panics[:c.panics[i]]
	}
}

// invent returns a value of type t of which nothing is known. unknown is the Unknown of its symbols.
func (l *lowering) invent(name, unknown string, t types.Type) value {
	l.inventions++
	state := l.prog.Entry
	if l.at != nil {
		state = l.at.state
	}
	return l.arbitrary(state, name, unknown, t, nil)()
}

// unknown returns the result of something that is not modelled.
func (l *lowering) unknown(what string, t types.Type) value {
	if l.binders > 0 {
		refuse("%s under a quantifier", what)
	}
	return l.invent("unknown", what, t)
}

func (l *lowering) unknownBool(what string) term {
	return termOf(l.unknown(what, types.Typ[types.Bool]))
}

// rigid returns the function of this name, which is the same in every state.
func (l *lowering) rigid(name string, args []*logic.Sort, sort *logic.Sort) *logic.Sym {
	sym := l.rigids[name]
	if sym == nil || sym.Sort != sort || !slices.Equal(sym.Args, args) {
		sym = l.prog.Sig.Func(name, args, sort)
		sym.Age, l.rigids[name] = 0, sym
	}
	return sym
}

// restsOn records an assumption, once.
func (l *lowering) restsOn(a verdict.Assumption) {
	if !a.Pos.IsValid() {
		a.Pos, _ = l.positions()
	}
	if !slices.Contains(l.assumptions, a) {
		l.assumptions = append(l.assumptions, a)
	}
}
