package main

import (
	"errors"
	"fmt"
	"strings"
)

// A largeFunction makes the source of a function F with n steps.
type largeFunction struct {
	what   string
	n      int
	source func(n int) string
}

var largeFunctions = []largeFunction{
	{"writes that reverse a chain", 25, chainWrites},
	{"writes of shortcuts in a DAG", 25, shortcutWrites},
	{"calls that merge DAGs", 8, mergeCalls},
	{"ifs, each around a write", 12, guardedWrites},
}

func (b *bench) large() error {
	const target = 5
	for _, f := range largeFunctions {
		what := fmt.Sprint(f.n, " ", f.what)
		switch c, err := b.measureLarge(f); {
		case errors.Is(err, errLate):
			b.printUnfinished(what, c, target, errLate)
		case errors.Is(err, errUnproved):
			b.printUnfinished(what, c, target, errUnproved)
		case err != nil:
			return fmt.Errorf("%s: %w", what, err)
		default:
			b.print(figure{what, seconds, c.seconds, target, ""})
		}
	}
	return nil
}

func (b *bench) measureLarge(f largeFunction) (cost, error) {
	dir, err := b.module(map[string]string{"large.go": "package large\n" + f.source(f.n)})
	if err != nil {
		return cost{}, err
	}
	return b.measure(job{dir: dir, pattern: ".", functions: "F", proved: 1})
}

// each joins the texts for 0 to n-1. In the format, %[1]d is the number, %[2]d the one after it, and
// %[3]s is left and right in turn.
func each(n int, separator, format string) string {
	texts := make([]string, n)
	for i := range texts {
		texts[i] = fmt.Sprintf(format, i, i+1, []string{"left", "right"}[i%2])
	}
	return strings.Join(texts, separator)
}

func chainWrites(n int) string {
	return fmt.Sprintf(`
//reach:edges next
//reach:invariant acyclic()
type Node struct{ next *Node }

//reach:requires n0 != nil && %s
//reach:ensures path(n%d, n0) && n0.next == nil
func F(%s *Node) {
	n0.next = nil
%s
}
`, each(n-1, " && ", "n%[1]d.next == n%[2]d && n%[2]d != nil"), n-1, each(n, ", ", "n%[1]d"), each(n-1, "\n", "\tn%[2]d.next = n%[1]d"))
}

// ordered starts a function whose nodes n0 to n<n> lie on one path of a DAG, in that order. An edge from
// one to a later one closes no cycle, but may replace an edge of that path.
func ordered(n int) string {
	return fmt.Sprintf(`
//reach:edges left right
//reach:invariant acyclic()
type Node struct{ left, right *Node }

//reach:requires %s
`, each(n, " && ", "path(n%[1]d, n%[2]d) && n%[1]d != n%[2]d"))
}

func shortcutWrites(n int) string {
	return ordered(n) + fmt.Sprintf(`//reach:ensures path(n0, n%d)
func F(%s *Node) {
%s
}
`, n, each(n+1, ", ", "n%[1]d"), each(n, "\n", "\tn%[1]d.%[3]s = n%[2]d"))
}

func guardedWrites(n int) string {
	return ordered(n) + fmt.Sprintf(`//reach:ensures forall x, y *Node :: path(x, y) ==> old(path(x, y))
func F(%s *Node, %s bool) {
%s
}
`, each(n+1, ", ", "n%[1]d"), each(n, ", ", "c%[1]d"), each(n, "\n", "\tif c%[1]d {\n\t\tn%[1]d.%[3]s = n%[2]d\n\t}"))
}

// mergeCalls hangs n separate DAGs under a first one, with the paper's merge.
func mergeCalls(n int) string {
	var apart []string
	for i := 1; i <= n; i++ {
		apart = append(apart, fmt.Sprintf("//reach:requires n%[1]d != nil && disjoint(reach(n%[1]d), %s)", i, each(i, " + ", "reach(n%[1]d)")))
	}
	return fmt.Sprintf(`
//reach:edges left right
type Node struct{ left, right *Node }

//reach:footprint dag reach(l) + reach(r)
//reach:requires l != nil && r != nil && disjoint(reach(l), reach(r))
//reach:ensures link in old(reach(l))
//reach:ensures forall x, y *Node :: edge(x, y) <==> old(edge(x, y)) || x == link && y == r
//reach:ensures forall x, y *Node :: path(x, y) <==> old(path(x, y) || path(x, link) && path(r, y))
func merge(l, r *Node) (link *Node) {
	if l.right != nil {
		return merge(l.right, r)
	}
	l.right = r
	return l
}

//reach:footprint dag %s
//reach:requires n0 != nil
%s
//reach:ensures reach(n0) == footprint
func F(%s *Node) {
%s
}
`, each(n+1, " + ", "reach(n%[1]d)"), strings.Join(apart, "\n"), each(n+1, ", ", "n%[1]d"), each(n, "\n", "\tmerge(n0, n%[2]d)"))
}
