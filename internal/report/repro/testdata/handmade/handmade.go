// Package handmade has functions that break their contracts on the heaps of handmade_test.go, and
// keep them if the variable MENDED is set.
package handmade

import (
	"os"
	"sync"

	"handmade/lib"
)

var mended = os.Getenv("MENDED") != ""

// A test must neither hide nor repeat these names.
type (
	h       int
	reflect int
	n1      int
)

func min()    {}
func slices() {}

//reach:edges left right
type Node struct {
	_           int
	left, right *Node
	val         int
	mu          *sync.Mutex
	guard       sync.Mutex
	hook        func(...int) (int, error)
}

//reach:footprint dag reach(l) + reach(r)
func Class(l, r *Node) {
	l.mu.Lock()
	l.guard.Lock()
	l.hook()
	if mended {
		panic("would close a cycle")
	}
	l.right = r
}

//reach:footprint reach(l) + reach(r)
//reach:ensures forall x, y *Node :: path(x, y) <==> old(path(x, y)) || old(path(x, link)) && old(path(r, y))
func Merge(l, r *Node) (link *Node) {
	for link = l; mended && link.right != nil; {
		link = link.right
	}
	link.right = r
	return link
}

// The mended function closes a cycle too, but through a node outside its footprint.
//
//reach:footprint {a}
//reach:let before = reach(a)
//reach:ensures acyclic() && before == {a, b} && footprint == old(footprint) + {result} && fresh(result) && !path({}, a, result)
func Local(a, b *Node) *Node {
	if a.right = new(Node); !mended {
		a.right.left = a
	}
	return a.right
}

//reach:ghost s set[*Node], k int8
//reach:ensures (ring(s) && closed(s) && convex(s) && zopg(s) && unshared(s) && disjoint(s, {t}) && subset(s & s, s - {t})) == (k < 0)
func Ghosts(t *Node, _ int, func_ *Node) {
	if !mended {
		func_.right = func_.left
	}
}

//reach:ensures a.left.left.val + xs[5] + *p + 7 / a.val + a.val << a.val == result && (&a.left.val == nil || true) && m["x"].val == 0
func Total(a *Node, xs []int, p *int, m map[string]*Node) int {
	if mended {
		return 0
	}
	return 1
}

//reach:ensures a.left == old(a.left) && a.val % 2 == 0
func Interior(a *Node, p **Node) {
	if !mended {
		*p = nil
	}
}

var current, published *Node

//reach:ensures forall x *Node :: fresh(x) ==> x.val == old(current.val)
func Globals() {
	if published = new(Node); mended {
		published.val = current.val
	}
}

//reach:edges next
type Timer struct {
	next *Timer
	slot *Slot
}

//reach:define owns(s *Slot, t *Timer) = t.slot == s <==> path(&s.anchor, t)

//reach:invariant forall t *Timer :: owns(self, t)
type Slot struct {
	spare  [2]Timer
	anchor Timer
}

func (s *Slot) Rewind() {
	if mended {
		s.anchor.next.slot = nil
	}
	s.anchor.next = &s.anchor
}

type (
	Tasks []*Task
	Wire  struct{ to *Task }
	links struct{ up [2]*Task }
)

//reach:edges deps up named set out.to keyed.to
type Task struct {
	deps Tasks
	links
	named map[string]*Task
	set   map[*Task]bool
	out   []*Wire
	keyed map[Wire]int
}

//reach:ensures acyclic() && b in elems(a.deps) && (exists x in elems(a.up) :: x !in x.set && elems(x.named) != {})
func Slots(a, b *Task) {
	if !mended {
		b.keyed[Wire{a}] = 1
	}
}

//reach:ensures forall i int :: 0 <= i && i < len(a.deps) ==> a.deps[i] == old(a.deps[i])
func Shared(a *Task, view ...*Task) {
	if mended {
		view = view[:len(view):len(view)]
	}
	_ = append(view, a)
}

//reach:ensures forall k string :: k != name ==> (k in a.named <==> old(k in a.named))
func Keys(a *Task, name string) {
	for k := range a.named {
		if k == name || !mended {
			delete(a.named, k)
		}
	}
}

//reach:ensures result == "a"
func Order(set map[string]bool) string {
	for k := range set {
		if !mended {
			return k
		}
	}
	return "a"
}

type Shape interface{ shape() }

//reach:edges parts
type Group struct{ parts []Shape }

//reach:edges inner
type Scaled struct{ inner Shape }

func (*Group) shape()  {}
func (*Scaled) shape() {}

//reach:ensures acyclic()
func Wrap(s *Scaled, inner Shape) {
	if !mended {
		s.inner = inner
	}
}

//reach:edges next
//reach:invariant forall x *Cell[K, V] :: x.next != nil ==> x.next.key != x.key
type Cell[K comparable, V any] struct {
	next  *Cell[K, V]
	key   K
	value V
}

func (c *Cell[A, B]) Rekey(key A) {
	if !mended {
		c.key = key
	}
}

type Visitor interface{ Visit(*Node) bool }

//reach:ensures result
func Constrained[T interface {
	~string
	Less(T) bool
}, S ~[]T, N ~float32 | ~uint8](a, b T, _ S, n N, v Visitor, err error, done chan<- int, w float64, x any) bool {
	done <- 1
	return mended || a.Less(b) || a == b || v.Visit(nil) || err == nil || w == w || x != int8(3)
}

func Foreign(l *lib.List, p lib.Pair) {
	if !mended {
		lib.Link(l.Front(), p.First())
	}
}

//reach:ensures result > 0
func Narrow(n int, unused *Node) int8 {
	if mended {
		return 1
	}
	return int8(n)
}

// narrow differs from Narrow only in case, which two files in a package must not.
//
//reach:ensures result > 0
func narrow(n int) int8 { return Narrow(n, nil) }
