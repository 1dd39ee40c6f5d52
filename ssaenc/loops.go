package ssaenc

import (
	"go/token"
	"go/types"
	"maps"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/annot"
	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
	"github.com/reachvet/reachvet/internal/verdict"
)

// A round is a loop that is being lowered.
type round struct {
	*frame
	*loop
	ranging
	entry *point
	// visited is kept for a loop that may overwrite what it ranges over. For any other it is defined.
	visited *variable
}

// loop lowers lp from the present point, and returns the jumps out of it.
func (f *frame) loop(lp *loop) []jump {
	r := &round{frame: f, loop: lp, ranging: lp.ranging(), entry: f.at.when(logic.True)}
	if f.pos = lp.pos; f.unroll > 0 {
		return r.unrolled()
	}
	return r.cut()
}

func (r *round) unrolled() (out []jump) {
	r.trackVisited()
	for range r.unroll + 1 {
		r.checkInvariants("")
		head := r.at.when(logic.True)
		back, exits := r.walk(r.loop, r.header)
		out = append(out, exits...)
		if r.at = join(back...); r.at == nil {
			break
		}
		r.noteVisited(head)
	}
	return out
}

// cut lowers one round from an arbitrary state that meets the invariants. What the loop changes is
// found by lowering the round, and doing so again for as long as it changes more than was forgotten.
func (r *round) cut() []jump {
	start, changes, settled := r.checkpoint(), newChanges(r.lowering), false
	for {
		r.drafting = start.drafting || !settled
		r.frame.pos = r.loop.pos
		if changes.rewrites(r) {
			if r.trackVisited(); r.visited != nil {
				changes.vars[r.visited] = true // it is set after the round, where grow does not look
			}
		}
		if changes.disowns {
			r.checkOwnership("reach a loop with")
		}
		if r.isOwn() && r.footprint != nil && r.fn.Parent() != nil {
			r.checkClass(token.NoPos) // whoever calls the literal may be in the middle of a change
		}
		r.checkInvariants("on entry to the loop")
		guesses := r.guesses(changes)
		r.checkGuesses(guesses)

		cut := r.cutInstr()
		r.emit(cut)
		changes.forget()
		cut.After = r.at.state
		r.assumeInvariants(guesses)
		head := r.at.when(logic.True)
		back, exits := r.walk(r.loop, r.header)
		r.at = join(back...)
		grew := changes.grow(head, r.at)
		if r.drafting = start.drafting; grew || !settled && !r.drafting && r.mayGuess() {
			settled = settled || !grew
			r.rewind(start)
			continue
		}
		r.frame.pos = r.loop.pos
		r.aside(func() {
			r.noteVisited(head)
			if changes.disowns {
				r.checkOwnership("go round a loop with")
			}
			r.checkInvariants("after a round of the loop")
			r.checkGuesses(guesses)
		})
		r.checkLastRound(exits)
		return exits
	}
}

func (r *round) cutInstr() *heap.Instr {
	in := &heap.Instr{Op: heap.Cut, Reason: heap.BareLoop, Text: "the loop"}
	if len(r.written()) > 0 {
		in.Reason = heap.WeakLoop
	}
	return in
}

func (r *round) written() []*annot.Clause {
	if r.mark == nil || r.muted > 0 {
		return nil
	}
	return r.mark.invariants
}

// checkLastRound checks the invariants of a range over an integer where it ends, since go/ssa does not
// go back to the loop's head to find that out.
func (r *round) checkLastRound(exits []jump) {
	if r.counter == nil || r.behind || len(r.written()) == 0 {
		return
	}
	for _, exit := range exits {
		if r.at = exit.at; exit.to.Comment == "rangeint.done" {
			r.aside(func() {
				r.at = r.at.when(logic.Eq(r.index(), termOf(r.get(r.limit))))
				r.checkInvariants("after the last round of the loop")
			})
		}
	}
}

// index returns the index that a range fetches next, or nil.
func (r *round) index() term {
	switch {
	case r.counter != nil:
		i := termOf(r.at.get(r.get(r.counter).(pointer)[0].local))
		if r.behind {
			return logic.Add(i, logic.N(1))
		}
		return i
	case r.next != nil && r.next.IsString:
		return termOf(r.at.get(r.cursor().seen))
	}
	return nil
}

func (r *round) cursor() *cursor { return r.cursors[r.next.Iter.(*ssa.Range)] }

// invariantScope returns the scope of the loop's invariants at the present point.
func (r *round) invariantScope() *scope {
	s := r.bodyScope(r.mark, func(i int) value {
		v, arg := r.mark.vars[i], r.call.Call.Args[i]
		switch load, _ := arg.(*ssa.UnOp); {
		case v == r.mark.key && r.index() != nil && !r.mark.addressed[v]:
			return scalar{r.index()}
		case r.mark.addressed[v]:
			return r.get(arg)
		default:
			return r.scope.in(r.at.state).deref(r.get(load.X), r.typeOf(load))
		}
	})
	s.visited = r.visitedSet
	return s
}

func (r *round) checkInvariants(when string) {
	if len(r.written()) == 0 || r.at == nil {
		return
	}
	r.letOthersRun()
	s := r.invariantScope()
	for _, c := range r.written() {
		r.oblige(r.placeOf(c), heap.Obligation{Claim: s.claim(c.Expr)}, func(conjunct string) string {
			if when == "" {
				return "break the loop invariant " + conjunct
			}
			return "break the loop invariant " + conjunct + " " + when
		})
	}
}

// placeOf returns where to report a clause: at itself if it stands in the target, else where lowering is.
func (l *lowering) placeOf(c *annot.Clause) token.Pos {
	if l.target.Pos <= c.Pos && c.Pos < l.target.End {
		return c.Pos
	}
	return token.NoPos
}

func (r *round) assumeInvariants(guesses []guess) {
	if i := r.index(); i != nil {
		r.assume(logic.Le(logic.N(0), i))
		if r.behind {
			r.assume(logic.Le(i, termOf(r.get(r.limit))))
		} else if r.counter != nil {
			r.assume(logic.Lt(i, termOf(r.get(r.limit))))
		}
	} else if r.next != nil {
		r.assumeEntries()
	}
	if r.isOwn() && r.footprint != nil {
		r.assume(r.footprint.claim(r.lowering, r.at.state).Term)
	}
	if len(r.written()) > 0 {
		s := r.invariantScope()
		for _, c := range r.written() {
			r.assume(s.claim(c.Expr).Split())
		}
	}
	for _, g := range guesses {
		r.emit(&heap.Instr{Op: heap.Assume, Cond: g.holds(), Candidate: g.Candidate})
	}
}

// assumeEntries says what a loop keeps of the map that it ranges over, if it only adds entries or only removes them.
func (r *round) assumeEntries() {
	c, over := r.cursor(), r.next.Iter.(*ssa.Range).X
	t, ref, keys := r.mapType(over), termOf(r.get(over)), logic.NewVars(c.seen.sorts)
	had, then := r.entryAt(c.start, t, ref, keys)
	has, now := r.entryAt(r.at.state, t, ref, keys)
	if !c.inserts {
		r.assume(logic.Bind(keys, logic.Implies(r.at.get(c.seen).(set)(keys...), had)))
		r.assume(logic.Bind(keys, logic.Implies(has, logic.And(had, logic.AllEq(r.flatten(now, t.Elem()), r.flatten(then, t.Elem()))))))
	}
	if !c.removes {
		r.assume(logic.Bind(keys, logic.Implies(had, has)))
	}
}

func (r *round) checkGuesses(guesses []guess) {
	conds := make([]term, len(guesses))
	for i, g := range guesses {
		conds[i] = g.holds()
	}
	for i, g := range guesses {
		r.emit(&heap.Instr{Op: heap.Assert, Cond: conds[i], Candidate: g.Candidate})
	}
}

// container returns what the loop ranges over, with its type, if its elements are nodes.
func (r *round) container() (v value, t types.Type) {
	over := r.over
	if r.next != nil {
		over = r.next.Iter.(*ssa.Range).X
	}
	if over == nil {
		return nil, nil
	}
	if t = r.typeOf(over); r.nodeElements(t) == nil {
		return nil, nil
	}
	return r.get(over), t
}

// fetched returns the nodes that the loop has fetched so far, if the container is still as it is in s.
func (r *round) fetched(s *heap.State) set {
	v, t := r.container()
	if r.next != nil {
		return r.members(s, v, t, r.at.get(r.cursor().seen).(set))
	}
	i := r.index()
	return r.members(s, v, t, func(k ...term) term { return logic.Lt(k[0], i) })
}

func (r *round) visitedSet() set {
	if v, _ := r.container(); v == nil {
		refuse("visited() in this kind of loop")
	}
	if r.visited != nil {
		return r.at.get(r.visited).(set)
	}
	return r.fetched(r.entry.state)
}

func (r *round) trackVisited() {
	if _, t := r.container(); t != nil {
		if r.visited == nil {
			r.visited = r.newVariable("visited", nil)
			r.visited.sorts = []*logic.Sort{r.familyNamed(r.nodeElements(t)).sort}
		}
		r.at.set(r.visited, set(noMembers))
	}
}

// noteVisited adds the node that the round from head has fetched.
func (r *round) noteVisited(head *point) {
	if r.visited == nil {
		return
	}
	v, t := r.container()
	var node term
	if r.next != nil {
		entry := r.get(r.next).(record)
		if node = r.nodeIn(under(t).(*types.Map), entry[1], entry[2]); node == nil {
			return
		}
	} else {
		node = r.nodeOf(r.scope.in(head.state).element(v, t, logic.Sub(r.index(), logic.N(1))), r.nodeElements(t))
	}
	r.at.set(r.visited, head.get(r.visited).(set).union(func(x ...term) term { return logic.And(logic.NotNil(node), logic.Eq(x[0], node)) }))
}

// reach lowers a mark where the code comes to it.
func (f *frame) reach(mk *mark, call *ssa.Call) {
	if f.muted > 0 || len(mk.steps)+len(mk.with) == 0 && (len(mk.invariants) == 0 || f.cfg.looping[mk]) {
		return
	}
	f.letOthersRun()
	args := f.getAll(call.Call.Args)
	s := f.bodyScope(mk, func(i int) value { return args[i] })
	for _, step := range mk.steps {
		switch step := step.(type) {
		case *annot.Let:
			s.bound[step.Var] = s.value(step.Value)
			f.scope.bound[step.Var] = s.bound[step.Var]
		case *annot.Assert:
			f.oblige(f.placeOf(step.Clause), heap.Obligation{Claim: s.claim(step.Expr)}, func(conjunct string) string { return "break the assertion " + conjunct })
		case *annot.Assume:
			f.restsOn(verdict.Assumption{Kind: verdict.Assume, Place: verdict.Place{Pos: step.Pos, Text: step.Expr.Text()}})
			f.possibly(f.placeOf(step.Clause), "the assumption "+step.Expr.Text()+" contradicts what holds here", func() { f.assume(s.claim(step.Expr).Split()) })
		}
	}
	for _, pos := range slices.Sorted(maps.Keys(mk.with)) {
		f.ghosts[pos] = nil
		for _, e := range mk.with[pos] {
			f.ghosts[pos] = append(f.ghosts[pos], s.value(e))
		}
	}
	// The body of a loop that cannot go round, or of one over a function, starts with its invariants true.
	for _, c := range mk.invariants {
		f.oblige(f.placeOf(c), heap.Obligation{Claim: s.claim(c.Expr)}, func(conjunct string) string { return "break the loop invariant " + conjunct })
	}
}

// bodyScope returns the scope of the directives at a mark, whose arguments arg gives.
func (f *frame) bodyScope(mk *mark, arg func(i int) value) *scope {
	s := f.observe(f.scope)
	s.bound, s.locals, s.addressed = maps.Clone(s.bound), map[*types.Var]value{}, mk.addressed
	for i, v := range mk.vars {
		s.locals[v] = arg(i)
	}
	return s
}
