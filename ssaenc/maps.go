package ssaenc

import (
	"fmt"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
)

// A map's cell says, for each key, whether it is present, and gives a value that counts only if it is.

func (f *frame) mapType(v ssa.Value) *types.Map {
	t, ok := under(f.typeOf(v)).(*types.Map)
	if !ok {
		refuse("a %s, whose type arguments need not be maps of one type", short(f.typeOf(v)))
	}
	return t
}

func (m *memory) entriesOf(t *types.Map) *place {
	nested(t.Key(), func(inner types.Type) {
		if basicInfo(inner)&(types.IsFloat|types.IsComplex) != 0 {
			refuse("a map whose keys hold floating-point numbers")
		}
		if p, ok := under(inner).(*types.Pointer); ok && is[*types.Struct](p.Elem()) && !isTypeParam(p.Elem()) {
			m.requireObject(p.Elem()) // so that one pointer has one layout
		} else if ok && len(m.shape(inner).Leaves) > 1 {
			refuse("a map whose keys may point to fields")
		}
	})
	return m.place(m.entries(t), nil)
}

// entryAt says whether the map has the key with these leaves in s, and gives what it has there if so.
func (m *memory) entryAt(s *heap.State, t *types.Map, ref term, key []term) (has term, v value) {
	leaves := s.Read(m.entriesOf(t).cell, append([]term{ref}, key...)...)
	return logic.And(logic.NotNil(ref), leaves[0]), m.assemble(t.Elem(), leaves[1:])
}

// validKey says that the leaves are those of a key.
func (m *memory) validKey(s *heap.State, t *types.Map, key []term) term {
	if valid := m.shape(t.Key()).Valid; valid != nil {
		return valid(s, key)
	}
	return logic.True
}

// assumeKeys says that the maps that may have changed have only keys that exist.
func (l *lowering) assumeKeys(changed func(*heap.Cell) bool) {
	for _, p := range l.places {
		if t, ok := p.root.typ.(*types.Map); ok && p.root.kind == mapRoot && changed(p.cell) && mentions(t.Key(), holdsPointers) {
			args := logic.NewVars(p.cell.Args)
			has, _ := l.entryAt(l.at.state, t, args[0], args[1:])
			l.assume(logic.Bind(args, logic.Implies(has, l.validKey(l.at.state, t, args[1:]))))
		}
	}
}

func holdsPointers(t types.Type) bool { return basicInfo(t) == 0 && !isTypeParam(under(t)) }

func (l *lowering) keyLeaves(t *types.Map, key value) []term {
	if l.mayNotCompare(t.Key()) {
		l.mayPanic("hashing a key", func() {})
	}
	return l.flatten(key, t.Key())
}

func (l *lowering) lookup(t *types.Map, ref term, key value) (has term, v value) {
	leaves := l.keyLeaves(t, key)
	l.letOthersRun()
	l.checkStorageRead(ref)
	has, v = l.entryAt(l.at.state, t, ref, leaves)
	return has, v.or(has, l.zero(t.Elem()))
}

func (l *lowering) insert(t *types.Map, ref term, key, v value) {
	args := append([]term{ref}, l.keyLeaves(t, key)...)
	if l.panicUnless(logic.NotNil(ref)); l.at != nil {
		l.expose(record{key, v})
		l.setEntry(t, args, append([]term{logic.True}, l.flatten(v, t.Elem())...))
	}
}

func (l *lowering) remove(t *types.Map, ref term, key value) {
	l.setEntry(t, append([]term{ref}, l.keyLeaves(t, key)...), zeros(l.entriesOf(t).cell.Shape))
}

func (l *lowering) setEntry(t *types.Map, args, leaves []term) {
	p := l.entriesOf(t)
	l.change(p, args, leaves, &heap.Operand{}, func(s *heap.State) *heap.State { return s.Store(l.at.guard, p.cell, args, leaves) })
}

// changeEntries changes the entries of a map where change says so, and to what it says.
func (l *lowering) changeEntries(t *types.Map, ref term, stored []term, change func(key []term) (where term, leaves []term)) {
	p := l.entriesOf(t)
	l.change(p, []term{ref}, stored, &heap.Operand{}, func(s *heap.State) *heap.State {
		return s.Update(l.at.guard, p.cell, ref, func(args []term) (term, []term) { return change(args[1:]) })
	})
}

func (l *lowering) removeAll(t *types.Map, ref term, which func(key []term) term) {
	none := zeros(l.entriesOf(t).cell.Shape)
	l.changeEntries(t, ref, none, func(key []term) (term, []term) { return which(key), none })
}

// mapLen is exact for maps of no or one entry. Of a larger one it says that it is larger, and how the
// last few insertions and deletions have changed it.
func (l *lowering) mapLen(s *heap.State, t *types.Map, ref term) term {
	cell, now, change := l.entriesOf(t).cell, s, logic.N(0)
	writes := 0
	for ; s.Prev != nil && writes < maxCounted; s = s.Prev {
		if !s.Changed(s.Prev, cell) && s.Kind != heap.Join {
			continue
		}
		if s.Kind != heap.Write || len(s.Point()) != len(cell.Args) {
			break
		}
		count := func(in *heap.State) term {
			has, _ := l.entryAt(in, t, ref, s.Point()[1:])
			return logic.Ite(has, logic.N(1), logic.N(0))
		}
		change, writes = logic.Add(change, logic.Sub(count(s), count(s.Prev))), writes+1
	}
	earlier := l.lenOr(s, t, ref, l.someLen(s, cell, ref))
	if writes <= 1 {
		return logic.Add(earlier, change)
	}
	_, maxInt := l.limits(intType)
	counted := logic.Min(logic.Add(earlier, change), logic.Big(maxInt))
	return l.lenOr(now, t, ref, logic.Ite(logic.Le(counted, logic.N(2)), logic.N(2), counted))
}

// maxCounted bounds the writes that mapLen looks back over.
const maxCounted = 4

// lenOr returns the length of a map of no or one entry, and large for any other.
func (l *lowering) lenOr(s *heap.State, t *types.Map, ref, large term) term {
	cell := l.entriesOf(t).cell
	a, b := logic.NewVars(cell.Args[1:]), logic.NewVars(cell.Args[1:])
	hasA, _ := l.entryAt(s, t, ref, a)
	hasB, _ := l.entryAt(s, t, ref, b)
	empty := logic.Bind(a, logic.Not(hasA))
	single := logic.Bind(slices.Concat(a, b), logic.Implies(logic.And(hasA, hasB), logic.AllEq(a, b)))
	return logic.Ite(empty, logic.N(0), logic.Ite(single, logic.N(1), large))
}

// someLen returns an unknown length of at least two.
func (l *lowering) someLen(s *heap.State, cell *heap.Cell, ref term) term {
	rest := l.rigid(fmt.Sprint("len beyond 2 of version ", s.Version(cell)[0].ID), cell.Args[:1], logic.Int)
	if _, maxInt := l.limits(intType); rest.Fact == nil {
		rest.Unknown, rest.Age = "the length of a map", s.Age
		rest.Fact = logic.Abstract(rest.Args, func(x []term) term {
			return logic.Within(logic.N(0), rest.At(x...), logic.Sub(logic.Big(maxInt), logic.N(1)))
		})
	}
	return logic.Add(rest.At(ref), logic.N(2))
}

// A cursor is the state of a range over a map or a string.
type cursor struct {
	// seen holds the keys that have been fetched; or it is the position in a string.
	seen  *variable
	start *heap.State
	// inserts and removes say what the loop may do to maps of this type.
	inserts, removes bool
}

func (f *frame) startRange(instr *ssa.Range) value {
	c := &cursor{seen: f.keep(instr, nil), start: f.at.state}
	f.cursors[instr] = c
	if basicInfo(f.typeOf(instr.X)) != 0 {
		c.seen.typ = intType
		f.at.set(c.seen, scalar{logic.N(0)})
		return nil
	}
	t := f.mapType(instr.X)
	c.seen.sorts = f.entriesOf(t).cell.Args[1:]
	f.at.set(c.seen, set(noMembers))
	var e Effects
	for _, use := range *instr.Referrers() {
		if lp := f.cfg.inner[use.Block()]; lp != nil && lp.header == use.Block() {
			for _, b := range lp.blocks {
				for _, inner := range b.Instrs {
					f.instrEffects(&e, inner)
				}
			}
		}
	}
	mayBeNew := termOf(f.get(instr.X)).Age > f.age
	may := func(key Key) bool {
		return e.has(callsUnknown|bypassesTypes|spawns) || len(e.Locks) > 0 || f.racy != nil || e.Writes.meet(key) || e.Inits.meet(key) && mayBeNew
	}
	c.inserts, c.removes = may(insertionKey(t)), may(removalKey(t))
	return nil
}

// fetch fetches from a map as Go does: in any order, each entry that is there all along exactly once.
// One that is added on the way, or removed and added again, may or may not be fetched.
func (f *frame) fetch(instr *ssa.Next) value {
	iter := instr.Iter.(*ssa.Range)
	c := f.cursors[iter]
	if instr.IsString {
		at := termOf(f.at.get(c.seen))
		width := termOf(f.unknown("a range over a string", intType))
		f.assume(logic.Within(logic.N(1), width, logic.N(5)))
		f.at.set(c.seen, scalar{logic.Add(at, width)})
		return record{scalar{logic.Lt(at, f.stringLen(termOf(f.get(iter.X))))}, scalar{at}, f.unknown("a range over a string", types.Typ[types.Rune])}
	}
	f.letOthersRun()
	t, ref, seen := f.mapType(iter.X), termOf(f.get(iter.X)), f.at.get(c.seen).(set)
	f.checkStorageRead(ref)
	more, key := termOf(f.invent("more", "", types.Typ[types.Bool])), f.invent("key", "", t.Key())
	leaves := f.flatten(key, t.Key())
	has, v := f.entryAt(f.at.state, t, ref, leaves)
	f.assume(logic.Implies(more, has))
	if !c.inserts || !c.removes || f.unroll > 0 {
		f.assume(logic.Implies(more, logic.Not(seen(leaves...))))
		other := logic.NewVars(c.seen.sorts)
		now, _ := f.entryAt(f.at.state, t, ref, other)
		then, _ := f.entryAt(c.start, t, ref, other)
		f.assume(logic.Or(more, logic.Bind(other, logic.Implies(logic.And(now, then), seen(other...)))))
	}
	f.at.set(c.seen, seen.union(func(k ...term) term { return logic.AllEq(k, leaves) }))
	return record{scalar{more}, key, v}
}
