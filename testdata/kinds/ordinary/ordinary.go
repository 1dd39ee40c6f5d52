// Package ordinary is harmless code that stands close to what is refused.
package ordinary

import (
	"encoding/json"
	"fmt"
	"sort"
	"sync"
)

//reach:edges Kids quad
//reach:invariant acyclic()
type Node struct {
	Kids []*Node
	quad [4]*Node
	size int
}

func isLeaf(n *Node) bool {
	return len(n.Kids) == 0 && n.quad[0] == nil && n.quad[1] == nil && n.quad[2] == nil && n.quad[3] == nil
}

type bySize []*Node

func (s bySize) Len() int           { return len(s) }
func (s bySize) Less(i, j int) bool { return s[i].size < s[j].size }
func (s bySize) Swap(i, j int)      { s[i], s[j] = s[j], s[i] }

// expect: proved
func Descending(n *Node) { sort.Sort(sort.Reverse(bySize(n.Kids))) }

// expect: proved
func ClearQuad(n *Node) {
	for i := range n.quad {
		n.quad[i] = nil
	}
}

type settings struct {
	Name  string
	Extra any
}

// expect: proved
func Configure(n *Node, data []byte) error {
	var s settings
	err := json.Unmarshal(data, &s)
	n.size = len(s.Name)
	return err
}

// expect: proved
func AddAfterWork(a, b *Node, k int) {
	if a == b || !isLeaf(b) {
		return
	}
	done := make(chan int)
	go func() { done <- k * k }()
	a.size = <-done
	a.Kids = append(a.Kids, b)
}

// expect: proved
func AddAfterAll(a, b *Node, jobs []string) {
	if a == b || !isLeaf(b) {
		return
	}
	var wg sync.WaitGroup
	for _, job := range jobs {
		wg.Add(1)
		go func() {
			defer wg.Done()
			fmt.Println(job)
		}()
	}
	wg.Wait()
	a.Kids = append(a.Kids, b)
}

// expect: proved
func AddAndTell(a, b *Node, events chan<- string) {
	if a != b && isLeaf(b) {
		a.Kids = append(a.Kids, b)
		events <- "added"
	}
}
