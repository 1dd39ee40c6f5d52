// Package user calls packages that know of no directive.
package user

import (
	"bufio"
	"container/heap"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"kinds/foreign/hooks"
)

//reach:edges Next
type Node struct {
	Next *Node
	Kids []*Node
	Val  int
}

//reach:define kept(a *Node) = a.Next == old(a.Next)

// expect: proved
//
//reach:ensures kept(a)
func Quiet(a *Node) { a.Val = hooks.Double(a.Val) }

// expect: rejected
//
//reach:ensures kept(a)
func Registered(a *Node) { hooks.Fire() }

// expect: rejected
//
//reach:ensures kept(a)
func Generic(a *Node) { hooks.Set(&a.Next, a) }

// expect: rejected
//
//reach:ensures kept(a)
func GenericWhole(a *Node) { hooks.Set(a, Node{}) }

// expect: rejected
//
//reach:preserves acyclic[Kids]()
func GenericSlice(a *Node) { hooks.Fill(a.Kids, a) }

// expect: rejected
//
//reach:ensures kept(a)
func Reflected(a *Node) { hooks.Wipe(a) }

// expect: rejected
//
//reach:ensures kept(a)
func Unmarshalled(a *Node, data []byte) error { return json.Unmarshal(data, a) }

// expect: rejected
//
//reach:ensures a.Val == old(a.Val)
func Scanned(a *Node) { fmt.Sscan("1", &a.Val) }

// expect: rejected
//
//reach:ensures kept(a)
func Written(a *Node, w io.Writer) { fmt.Fprintln(w, a.Val) }

// expect: rejected
//
//reach:ensures kept(a)
func Buffered(a *Node, w *bufio.Writer) { w.Flush() }

// expect: proved
//
//reach:ensures kept(a)
func Printed(a *Node) { fmt.Fprintln(os.Stderr, a.Val, time.Now()) }

// expect: rejected
//
//reach:ensures kept(a)
func Heaped(a *Node, h heap.Interface) { heap.Init(h) }

// expect: rejected
//
//reach:ensures kept(a)
func Once(a *Node, once *sync.Once) { once.Do(func() { a.Next = a }) }

// expect: rejected
//
//reach:ensures kept(a)
func Pooled(a *Node, pool *sync.Pool) { pool.Get() }

// expect: rejected
//
//reach:ensures result == 1
func Later(a *Node) int {
	time.AfterFunc(time.Second, func() { a.Val = 2 })
	a.Val = 1
	return a.Val
}
