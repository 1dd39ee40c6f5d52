// Package instances has generic functions whose own proofs say too little of some type arguments.
package instances

//reach:edges kids
//reach:invariant self.size >= 0 && acyclic()
type Node struct {
	kids []*Node
	size int
}

func Pointer[T any](v T) *T { return &v }

// expect: rejected
func Negative() *Node { return Pointer(Node{size: -1}) }

// expect: proved
func Positive() *Node { return Pointer(Node{size: 1}) }

type Box[T any] struct{ v T }

//reach:requires b != nil
func (b *Box[T]) Put(v T) { b.v = v }

// expect: rejected
func Shared(b *Box[[]*Node], n *Node) {
	if b != nil {
		b.Put(n.kids)
	}
}

//reach:ensures result != nil
func NewBox[T any](v T) *Box[T] { return &Box[T]{v} }

// expect: rejected
func NegativeInBox() *Node { return &NewBox(Node{size: -1}).v }

func box[T any](v T) *Box[T] { return &Box[T]{v} }

// expect: rejected
func NegativeInOwnBox() *Box[Node] { return box(Node{size: -1}) }

type level int

func (level) shrink(*Node) {}

func shrinkBy[T interface{ shrink(*Node) }](by T, n *Node) {
	by.shrink(n)
	n.size = 0
}

// A zero receiver is no nil interface.
//
// expect: rejected
func ZeroReceiver(n *Node) {
	shrinkBy(level(0), n)
	n.size = -1
}

type silent struct{}

func (silent) shrink(*Node) {}

// expect: proved
func StructReceiver(n *Node) { shrinkBy(silent{}, n) }
