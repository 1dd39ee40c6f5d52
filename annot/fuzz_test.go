package annot

import (
	"math/rand/v2"
	"strings"
	"testing"
)

// FuzzDirective puts a directive in each kind of place. Whatever it says, the result is well formed,
// and importers see the same.
func FuzzDirective(f *testing.F) {
	for _, r := range expressionRows {
		f.Add("ensures " + strings.ReplaceAll(r.src, mark, ""))
	}
	for _, seed := range []string{
		"edges next out.to e", "ghost g set[*G[T]], m map[*N]struct{}", "footprint dag reach(a) + {b}", "with g = {a}",
		"let x = elems(a.kids) & footprint", "define f(x *G, s set[*N]) = forall y in s :: ok(x) && y.key > 1.5",
		"invariant acyclic[G[int].next](footprint) && visited() == {}", "requires ok(g) && path(e, g.e) && t < 1",
	} {
		f.Add(seed)
	}
	f.Fuzz(checkEverywhere)
}

// everyPlace has an @ wherever checkEverywhere puts its directive.
const everyPlace = expressionPrelude + `
type Expr interface{ eval() }
type Edge struct{ to *Leaf }

//reach:edges next
type G[T any] struct { next *G[T]; e Expr; item T }

//reach:define ok(n *G) = n.item == n.next.item

//reach:edges e
@
type Leaf struct { next *Leaf; e Expr; out []Edge }

func (*Leaf) eval() {}

//reach:ghost g set[*N]
func callee() int { return 0 }

@
func F[T ~int | ~float64](a, b *N, box *Box, i int, u uint8, s string, in bool, err error, v any, g *G[T], e Expr, t T) (r *N) {
	@
	for j := range a.kids[callee():] {
		_ = j
	}
	return
}`

func checkEverywhere(t *testing.T, text string) {
	t.Helper()
	if strings.Contains(text, "\n") {
		return
	}
	in, err := newWorld().typeCheck("p", strings.ReplaceAll(everyPlace, "@", prefix+text))
	if err != nil {
		return
	}
	p := Read(in)
	checkWellFormed(t, p)
	for fn, imported := range Import(p.Summary(), p.Types, nil).Funcs {
		if read := p.Funcs[fn]; read.Invalid != imported.Invalid || !read.Invalid && dumpFunc(read) != dumpFunc(imported) {
			t.Errorf("read %simported %s", dumpFunc(read), dumpFunc(imported))
		}
	}
}

// TestRandomExpressions reaches what mutating bytes seldom does: text that parses and mixes types.
func TestRandomExpressions(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pick := func(choices string) string {
		list := strings.Split(choices, "  ")
		return list[random.IntN(len(list))]
	}
	var generate func(depth int) string
	generate = func(depth int) string {
		if depth == 0 || random.IntN(5) == 0 {
			return pick(`a  box  i  u  s  in  err  v  g  e  t  nil  {}  footprint  0  1  2.5  'c'  "s"  true  limit  a.kids  a.byID  box.pair  box.on  N`)
		}
		shape := strings.Split(pick("(# ? #)  (# ? #)  (# ? #)  !#  -#  ^#  *#  &#  #.next  #[#]  {#}  {#, #}  $(#)  $(#)  $(#, #)  (forall x in # :: x == #)"), "#")
		text := ""
		for i, part := range shape {
			if i > 0 {
				text += generate(depth - 1)
			}
			text += strings.NewReplacer(
				"?", pick("+  -  *  /  %  &  |  <<  >>  ==  !=  <  &&  ==>  in  !in"),
				"$", pick("old  len  cap  min  max  int8  T  path  reach  reach[next]  ring  subset  elems  fresh  ok"),
			).Replace(part)
		}
		return text
	}
	for range 2000 {
		text := "let z = " + generate(1+random.IntN(3))
		t.Run(text, func(t *testing.T) { checkEverywhere(t, text) })
	}
}
