package bufiorequires

import "bufio"

//reach:edges next
//reach:invariant acyclic()
type Node struct{ next, pending *Node }

//reach:requires n != nil && !path(n.pending, n)
func (n *Node) Write(p []byte) (int, error) {
	n.next = n.pending
	return len(p), nil
}

type Log struct{ w *bufio.Writer }

func Open(n *Node) *Log {
	return &Log{bufio.NewWriter(n)}
}

// expect: caught
//
//reach:requires n != nil && l != nil
func (l *Log) Move(n, to *Node) {
	n.pending = to
	_ = l.w.WriteByte(1)
	_ = l.w.Flush()
}
