package heap_test

import (
	"go/token"
	"maps"
	"math/rand/v2"
	"testing"

	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/heap/heaptest"
	"github.com/reachvet/reachvet/internal/logic"
)

// A snapshot is a State, with the real heap that it stands for. The keys of next are the nodes that are alive.
type snapshot struct {
	*heap.State
	next map[logic.Value]logic.Value
}

func (s snapshot) reaches(x, y logic.Value) bool {
	for range len(s.next) + 1 {
		if x == y {
			return x != 0
		}
		x = s.next[x]
	}
	return false
}

// TestEachStateKeepsItsMeaning makes random trees of states, and only then compares each with its real heap.
func TestEachStateKeepsItsMeaning(t *testing.T) {
	const first, most = 3, 6
	for seed := range uint64(200) {
		random, l := rand.New(rand.NewPCG(seed, 0)), heaptest.NewList()
		count := l.NewCell("count", nil, heap.Shape{Leaves: []heap.Leaf{{Sort: logic.Int}}})
		m := &logic.Model{Def: l.Definition, Elements: func(*logic.Sort) []logic.Value { return []logic.Value{0, 1, 2, 3, 4, 5, most} }}
		names, entry := []*logic.Term{logic.Zero(l.Node)}, snapshot{l.Entry, map[logic.Value]logic.Value{}}
		for x := logic.Value(1); x <= first; x++ {
			names, entry.next[x] = append(names, l.Argument("x")), logic.Value(random.IntN(first+1))
			m.Set(names[x].Sym, nil, x)
			m.Set(l.Entry.Version(l.AliveCell(l.Node))[0], []logic.Value{x}, 1)
			m.Set(l.Entry.Version(l.Next)[0], []logic.Value{x}, entry.next[x])
		}
		all := []snapshot{entry}
		for range 15 {
			from := all[max(len(all)-1-random.IntN(3), 0)]
			to := snapshot{next: maps.Clone(from.next)}
			x, y := logic.Value(random.IntN(len(names))), logic.Value(random.IntN(len(names)))
			switch _, alive := from.next[x]; {
			case random.IntN(5) == 0 && len(names) <= most:
				to.State = from.Allocate(logic.True, "new", l.Node, 1)
				m.Set(to.At.Sym, nil, logic.Value(len(names)))
				to.next[logic.Value(len(names))], names = 0, append(names, to.At)
			case random.IntN(5) == 0:
				other := all[random.IntN(len(all))]
				if to.State = from.JoinWith(logic.True, logic.Eq(names[1], names[1+x%2]), other.State); x%2 == 1 {
					to.next = other.next
				}
			case alive && random.IntN(4) > 0:
				to.State, to.next[x] = from.Store(logic.True, l.Next, names[x:x+1], names[y:y+1]), y
			default:
				to.State = from.Store(logic.True, count, nil, []*logic.Term{logic.N(1)})
			}
			all = append(all, to)
		}
		for i, s := range all {
			for x, name := range names {
				next, alive := s.next[logic.Value(x)]
				if m.Holds(s.Alive(name)) != alive || alive && m.Value(s.Read(l.Next, name)[0]) != next {
					t.Fatalf("seed %d, state %d: node %d is not as in %v", seed, i, x, s.next)
				}
				for y, other := range names {
					if m.Holds(s.View(l.Fields, l.Whole(l.Node)).Path(name, other)) != s.reaches(logic.Value(x), logic.Value(y)) {
						t.Fatalf("seed %d, state %d: the path from %d to %d is not as in %v", seed, i, x, y, s.next)
					}
				}
			}
		}
	}
}

func TestReadLooksPastWritesElsewhere(t *testing.T) {
	l := heaptest.NewList()
	a, b := l.Argument("a"), l.Argument("b")
	l.Link(logic.True, a, b)
	l.Now = l.Now.Allocate(logic.True, "new", l.Node, 1)
	l.Link(logic.True, l.Now.At, a)
	if got := l.After(a); !got.Is(b) {
		t.Errorf("after a write to a new node, a.next is %s", got)
	}
	if l.Link(logic.True, b, a); l.After(a).Is(b) {
		t.Error("a.next is still b after a write to a node that may be a")
	}
}

func TestOnlyAChangeOfEdgesMakesAGraph(t *testing.T) {
	l := heaptest.NewList()
	a, key := l.Argument("a"), l.NewCell("key", []*logic.Sort{l.Node}, heap.Shape{Leaves: []heap.Leaf{{Sort: logic.Int}}})
	region := l.Restrict(l.Whole(l.Node), func(x *logic.Term) *logic.Term { return logic.Eq(x, a) }, nil)
	graph := func(s *heap.State) *heap.Graph { return s.Graph(l.Fields, l.Whole(l.Node)) }
	lose := func(c *heap.Cell, extent heap.Extent, grown heap.Types, region *heap.Domain) *heap.State {
		return l.Entry.Forget(logic.True, heap.Loss{Cells: map[*heap.Cell]heap.Extent{c: extent}, Grown: map[*logic.Sort]heap.Types{l.Node: grown}, Region: region})
	}
	for name, s := range map[string]*heap.State{
		"a write to a key": l.Entry.Store(logic.True, key, []*logic.Term{a}, []*logic.Term{logic.N(1)}),
		"an allocation":    l.Entry.Allocate(logic.True, "new", l.Node, 1),
		"a loss of keys":   lose(key, heap.Lost, 1, nil),
	} {
		if graph(s) != graph(l.Entry) {
			t.Errorf("%s makes a graph", name)
		}
	}
	for origin, s := range map[heap.Origin]*heap.State{
		heap.Updated:   l.Entry.Store(logic.True, l.Next, []*logic.Term{a}, []*logic.Term{a}),
		heap.Unrelated: lose(l.Next, heap.Lost, 0, nil),
		heap.Framed:    lose(l.Next, heap.Lost, 0, region),
		heap.Grown:     lose(l.Next, heap.Initialised, 1, nil),
	} {
		if g := graph(s); g.Origin != origin || g.From != graph(l.Entry) {
			t.Errorf("want origin %d, got %+v", origin, g)
		}
	}
}

// TestTextTellsProgramsApart holds String to what the cache needs: the same text just for the same program.
func TestTextTellsProgramsApart(t *testing.T) {
	broken := map[string]bool{}
	for seed := range uint64(1000) {
		l, isBroken := heaptest.Random(seed)
		text := l.String()
		if known, ok := broken[text]; ok && known != isBroken {
			t.Fatalf("a true and a false program have the text\n%s", text)
		}
		broken[text] = isBroken
		again, _ := heaptest.Random(seed)
		for i, in := range again.Instrs {
			in.Pos = token.Pos(i + 1)
		}
		if again.String() != text {
			t.Fatalf("seed %d: positions change the text", seed)
		}
	}
	if len(broken) < 900 {
		t.Errorf("1000 random programs have only %d texts", len(broken))
	}
}

func TestTextIsLinear(t *testing.T) {
	for name, build := range heaptest.Explosive {
		if l := build(); len(l.String()) > 20_000+400*len(l.Instrs) {
			t.Errorf("%s: %d bytes for %d instructions", name, len(l.String()), len(l.Instrs))
		}
	}
}

func TestGraphsAreBounded(t *testing.T) {
	l := heaptest.NewList()
	count := l.NewCell("count", nil, heap.Shape{Leaves: []heap.Leaf{{Sort: logic.Int}}})
	var domains []*heap.Domain
	for range 2000 {
		a := l.Argument("a")
		domains = append(domains, l.Restrict(l.Whole(l.Node), func(x *logic.Term) *logic.Term { return logic.Eq(x, a) }, nil))
	}
	for range 2000 {
		l.Now = l.Now.Store(logic.True, count, nil, []*logic.Term{logic.N(1)})
	}
	if logic.Limited(func() {
		for _, d := range domains {
			l.Now.Graph(l.Fields, d)
		}
	}) == "" {
		t.Error("there is a graph for each of 2000 domains in each of 2000 states")
	}
}
