package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// module writes a new module with the given files, and returns its folder.
func (b *bench) module(files map[string]string) (dir string, err error) {
	if dir, err = os.MkdirTemp(b.scratch, "module"); err != nil {
		return "", err
	}
	for name, text := range files {
		if err := write(filepath.Join(dir, name), text); err != nil {
			return "", err
		}
	}
	return dir, write(filepath.Join(dir, "go.mod"), "module generated\n\ngo 1.26\n")
}

func write(name, text string) error {
	if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
		return err
	}
	return os.WriteFile(name, []byte(text), 0o666)
}

const listNode = `
//reach:edges next
//reach:invariant acyclic()
type Node struct {
	next *Node
	key  int
}
`

// listFunctions each take a number, which goes into the name and into the code, so that no two
// functions have the same proof.
var listFunctions = []string{`
//reach:requires at != nil
//reach:ensures fresh(result) && result.key == %[1]d && reach(at) == old(reach(at)) + {result}
func Insert%[1]d(at *Node) *Node {
	at.next = &Node{next: at.next, key: %[1]d}
	return at.next
}
`, `
//reach:requires head != nil
//reach:ensures subset(reach(head), old(reach(head)))
//reach:ensures forall x in old(reach(head)) :: x.key != %[1]d ==> path(head, x)
func Remove%[1]d(head *Node) {
	//reach:invariant path(head, prev)
	for prev := head; prev.next != nil; prev = prev.next {
		if prev.next.key == %[1]d {
			prev.next = prev.next.next
			return
		}
	}
}
`, `
//reach:requires a != nil && disjoint(reach(a), reach(b))
//reach:ensures a.key == %[1]d && reach(a) == old(reach(a) + reach(b))
func Concat%[1]d(a, b *Node) {
	last := a
	//reach:invariant path(a, last)
	for last.next != nil {
		last = last.next
	}
	last.next, a.key = b, %[1]d
}
`, `
//reach:ensures result == nil <==> forall x in reach(head) :: x.key != %[1]d
func Find%[1]d(head *Node) *Node {
	//reach:invariant n == nil || path(head, n)
	//reach:invariant forall x in reach(head) - reach(n) :: x.key != %[1]d
	for n := head; n != nil; n = n.next {
		if n.key == %[1]d {
			return n
		}
	}
	return nil
}
`}

// lists returns the source of a node type and n functions, numbered from first.
func lists(first, n int) string {
	var text strings.Builder
	text.WriteString(listNode)
	for i := range n {
		fmt.Fprintf(&text, listFunctions[i%len(listFunctions)], first+i)
	}
	return text.String()
}

// onePackage returns a module with n functions.
func onePackage(n int) map[string]string {
	return map[string]string{"lists.go": "package lists\n" + lists(0, n)}
}

// perPackage is the number of functions in each package of a chain.
const perPackage = 5

// chain returns a module of n packages. Each but the first imports the one before it, and has a
// function that rests on a contract from there.
func chain(n int) map[string]string {
	files := map[string]string{"p0/p.go": "package p0\n" + lists(0, perPackage)}
	for i := 1; i < n; i++ {
		files[fmt.Sprintf("p%d/p.go", i)] = fmt.Sprintf(`package p%d

import below "generated/p%d"

//reach:requires at != nil
//reach:ensures path(at, result)
func Grow(at *below.Node) *below.Node { return below.Insert%d(at) }
`, i, i-1, (i-1)*perPackage) + lists(i*perPackage, perPackage-1)
	}
	return files
}
