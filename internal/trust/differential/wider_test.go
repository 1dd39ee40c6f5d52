package differential

import (
	"maps"
	"slices"
)

// wider is the grammar with generics, interfaces, second packages, goroutines, locks, integers and
// library calls. $lib stands before a utility, and says whether that is declared beside the program
// or in package plain. An alternative that names package model needs an imported node type.
var wider = grammar.with(rules{
	"lib": {"own", "plain."},
	// An effect has no return statement, and takes no lock.
	"effect": {"$write", "$write", "$write", "if $condition {\n$write\n}"},
	"construct": {
		"$generic", "$generic", "$generic", "$interface", "$interface", "$goroutine", "$goroutine", "$lock", "$library", "$library", "$library",
		"$local = model.Remote#($node, $node)", "$local = model.Remote#($1, $2)",
	},
	"statement": {"$construct", "$construct"},

	"number":    {"0", "1", "2", "$1.Num", "$v.Num", "$1.Num + 1", "$1.Num - 1", "$1.Num + $2.Num", "$1.$f.Num + 1", "max($1.Num, $2.Num)", "len($1.Kids) + $2.Num"},
	"new":       {"&Node{Num: $number}", "&Node{Num: 1}", "&Node{$f: $1, Num: $1.Num + 1}"},
	"condition": {"$1.Num > 0", "$1.Num < $2.Num", "$v.Num == $number", "$v.Num > $w.Num"},
	"write": {
		"$1.Num = $number", "$1.Num = $number", "$v.Num = $number", "$1.Num++", "$v.Num--", "$1.Num += $number", "$1.$f.Num = $number",
		"$1.Num, $2.Num = $2.Num, $1.Num", "$1.Num = len($1.Kids)", "$1.Kids = append($1.Kids, $2)\n$1.Num++",
		"if $1.Num > $2.Num {\n$1.$f = $2\n}", "{\np := &$1.Num\nif $condition {\np = &$v.Num\n}\n*p = $number\n}",
	},

	"generic": {
		"$libSet(&$1.$f, $value)", "$libSet(&$v.$f, $2)", "$libSet(&$local, $value)", "$libSet(&$1.Num, $number)", "$libSet(&$1.Kids[0], $value)",
		"$libSet($1, *$2)", "$libSwap(&$1.$f, &$2.$g)", "$libSwap(&$1.$f, &$local)", "$libSwap(&$1.Num, &$2.Num)", "$libSwap(&$1.$s, &$2.$s)",
		"$libZero(&$1.$f)", "$libZero(&$1.$s)", "$libZero(&$v.Num)", "$libZero($1)", "$libBump(&$v.Num)",
		"$libPush(&$1.Kids, $value)", "$libFill($1.Kids, $value)", "$libPut($1.Named, 0, $value)", "$libPut($1.Peers, $2, true)",
		"$local = $libChoose[*Node]($condition, $node, $value)", "$local = $libMake[Node]()", "$1.$f = $libMake[Node]()",
		"$libCell[*Node]{P: &$1.$f}.Store($value)", "$libCell[int]{P: &$1.Num}.Store($number)",
		"$libEach([]*Node{$1, $2}, func(n *Node) {\nn.$f = $value\n})", "$libEach($1.Kids, func(n *Node) {\nt = n\n$effect\n})",
		"$libThrough($1, func(n *Node) **Node { return &n.$f }, $value)", "$libThrough($v, func(n *Node) *int { return &n.Num }, $number)",
	},
	"interface": {
		"{\nvar d doer# = left#{}\nif $condition {\nd = &right#{}\n}\n$local = d.do($node, $node)\n}",
		"$local = doer#(&right#{}).do($1, $2)",
		"$local = doer#(wrapped#{left#{}}).do($1, $node)",
		"{\nf := []doer#{left#{}, &right#{}}[1].do\n$local = f($1, $2)\n}",
		"if n, ok := any($node).(*Node); ok && n != nil {\nn.$f = $value\n}",
		"{\nvar v any = $1\nif $condition {\nv = &$2.$f\n}\nswitch p := v.(type) {\ncase *Node:\np.$g = $value\ncase **Node:\n*p = $value\n}\n}",
		"if any($node) == any($2) {\n$write\n}",
		"$libRun($libAction(func() {\n$effect\n}))",
		"$libOffer[*Node](&$1.$f, $value)", "$libOffer[int](&$1.Num, $number)", "$libOffer[*Node]($libCell[*Node]{P: &$1.$f}, $value)",
	},
	"goroutine": {
		"{\nvar group sync.WaitGroup\ngroup.Add(1)\ngo func() {\ndefer group.Done()\n$effect\n}()\ngroup.Wait()\n}",
		"{\ngroup := new(sync.WaitGroup)\ngroup.Go(func() {\n$effect\n})\ngroup.Wait()\n}",
		"{\ndone := make(chan bool)\ngo func() {\n$effect\nclose(done)\n}()\n<-done\n}",
		"{\ndone := make(chan bool, 1)\ngo func(n *Node) {\nn.$f = $value\ndone <- true\n}($1)\n<-done\n}",
		"{\nnodes, done := make(chan *Node, 1), make(chan bool)\nnodes <- $node\ngo func() {\nt = <-nodes\n$effect\nclose(done)\n}()\n<-done\n}",
		"$libAside(func() {\n$effect\n})",
		"{\ngroup := new(sync.WaitGroup)\ngroup.Go(func() {\n$locked\n})\ngroup.Go(func() {\n$locked\n})\ngroup.Wait()\n}",
		"{\ngroup := new(sync.WaitGroup)\ngroup.Go(func() {\n$locked\n})\n$locked\ngroup.Wait()\n}",
	},
	"locked": {"ownLock.Lock()\n$effect\nownLock.Unlock()"},
	"lock": {
		"$locked", "$locked\n$locked", "func() {\nownLock.Lock()\ndefer ownLock.Unlock()\n$effect\n}()",
		"if mu := new(sync.Mutex); mu.TryLock() {\n$effect\nmu.Unlock()\n}",
		"{\nvar mu sync.RWMutex\nmu.RLock()\nok := $condition\nmu.RUnlock()\nmu.Lock()\nif ok {\n$write\n}\nmu.Unlock()\n}",
		"$libGuarded(&ownLock, func() {\n$effect\n})",
	},
	"library": {
		"$1.Kids = slices.DeleteFunc($1.Kids, func(n *Node) bool { return n == $2 })",
		"$1.Kids = slices.DeleteFunc($1.Kids, func(*Node) bool { return $1.Kids[0] == $2 })",
		"_ = slices.DeleteFunc($1.Kids, func(n *Node) bool { return n != $2 })",
		"$1.Kids = slices.Compact($1.Kids)", "$1.Kids = slices.Replace($1.Kids, 0, 1, $value)", "$1.Kids = slices.Concat($1.Kids, $2.Kids)",
		"$1.Kids = slices.AppendSeq($1.Kids, slices.Values([]*Node{$2}))",
		"if i := slices.Index($1.Kids, $2); i >= 0 {\n$1.Kids[i] = $value\n}",
		"slices.SortFunc($1.Kids, func(x, y *Node) int { return cmp.Compare(x.Num, y.Num) })",
		"sort.Slice($1.Kids, func(i, _ int) bool { return $1.Kids[i] == $2 })",
		"heap.Push($libQueue[*Node]{Items: &$1.Kids, First: $2}, $v)", "$local = heap.Pop($libQueue[*Node]{Items: &$1.Kids, First: $2}).(*Node)",
		"maps.DeleteFunc($1.Named, func(_ int, n *Node) bool { return n == $2 })", "maps.DeleteFunc($1.Peers, func(n *Node, ok bool) bool { return ok && n != $2 })",
		"maps.Insert($1.Named, slices.All([]*Node{$2, $node}))", "$1.Peers = maps.Collect(maps.All($2.Peers))",

		"{\ns := []*Node{$1, $node}\nsort.Slice(s, func(i, _ int) bool { return s[i] == $2 })\nt, u = s[0], s[1]\n}",
		"{\ns := []*Node{$1, $node}\nslices.Reverse(s)\ns[0].$f = s[1]\n}",
		"{\ns := []*Node{$1}\nheap.Push($libQueue[*Node]{Items: &s, First: $2}, $v)\ns[0].$f = s[1]\n}",
		"{\ns := []int{$1.Num, $number}\nsort.Ints(s)\n$1.Num = s[0]\n}", "{\ns := []int{$1.Num, $2.Num}\nslices.Sort(s)\n$1.Num, $2.Num = s[0], s[1]\n}",
		"$1.Num = slices.Max([]int{$number, $number})", "_, _ = fmt.Sscan(`0`, &$1.Num)", "$1.$f = cmp.Or($node, $node)", "_ = fmt.Sprint($condition)",

		"{\nvar once sync.Once\nonce.Do(func() {\n$effect\n})\n}",
		"{\nvar once sync.Once\nif $condition {\nonce.Do(func() {})\n}\nonce.Do(func() {\n$effect\n})\n}",
		"_ = slices.ContainsFunc([]*Node{$1, $2}, func(n *Node) bool {\nt = n\n$effect\nreturn $condition\n})",
		"sort.Slice([]int{0, 0}, func(int, int) bool {\n$effect\nreturn false\n})",
		"_ = strings.Map(func(r rune) rune {\n$effect\nreturn r\n}, `x`)",
		"_ = fmt.Sprint($libAction(func() {\n$effect\n}))",
	},

	"repair": {"$1 != nil && $1.Num > 0", "$1 != nil && $1.Num > 1", "$1 != nil && $1.Num < 9", "$1 != nil && $2 != nil && $1.Num > $2.Num", "forall x *Node :: 0 <= x.Num && x.Num < 9"},
	"goal":   {"forall x *Node :: x.Num > 0", "forall x, y *Node :: edge(x, y) ==> y.Num <= x.Num"},
	"amount": {"0", "1", "$1.Num", "$v.Num", "old($1.Num)", "old($1.Num) + 1", "old($1.Num) - 1", "old($1.Num + $2.Num)", "old($1.$f.Num)"},
	"atom": {
		"$1.Num == $amount", "$1.Num == $amount", "$v.Num <= $amount", "$v.Num > $amount", "$1.Num < $amount", "$1.Num != $amount",
		"$1.Num == old($1.Num)", "$1.Num + $2.Num == old($1.Num + $2.Num)", "len($1.Kids) == $1.Num",
	},
	// These are what a verifier proves if it overlooks a write.
	"unchanged": {
		"forall x in old(footprint) :: x.$f == old(x.$f)", "forall x in old(footprint) :: x.Num == old(x.Num)",
		"forall x in old(footprint) :: elems(x.$s) == old(elems(x.$s))", "forall x in old(footprint) :: len(x.$s) == old(len(x.$s))",
		"forall x, y in old(footprint) :: edge(x, y) <==> old(edge(x, y))", "footprint == old(footprint)", "old(acyclic()) ==> acyclic()",
		"result == $1", "$v == $w",
	},
	"before": {"$1.Num > 0", "$1.Num < $2.Num"},
	"guess":  {"old(forall x *Node :: x.Num > 0) ==> (forall x in reach($v) :: x.Num > 0)", "forall x in old(footprint) :: old(x.Num) <= x.Num"},
	"exact":  {"forall x in old(footprint) :: x.Num == old(x.Num)", "forall x in old(footprint) - {$1} :: x.Num == old(x.Num)", "$1.Num == $amount"},
})

// with returns the rules with further alternatives.
func (r rules) with(more rules) rules {
	all := maps.Clone(r)
	for name, alternatives := range more {
		all[name] = slices.Concat(r[name], alternatives)
	}
	return all
}

// doers are companions. Each program that names them gets random bodies for the methods of left and right.
const doers = `
type doer# interface{ do(a, b *Node) *Node }

type left# struct{}

type right# struct{}

type wrapped# struct{ doer# }
`

// utilities are declarations that know nothing of nodes, by name. @ stands for the prefix of that name.
var utilities = map[string]string{
	"Set":     "func @Set[T any](p *T, v T) {\n*p = v\n}",
	"Swap":    "func @Swap[T any](p, q *T) {\n*p, *q = *q, *p\n}",
	"Zero":    "func @Zero[T any](p *T) {\nvar zero T\n*p = zero\n}",
	"Bump":    "func @Bump[T ~int](p *T) {\n*p++\n}",
	"Push":    "func @Push[S ~[]T, T any](p *S, v T) {\n*p = append(*p, v)\n}",
	"Fill":    "func @Fill[T any](s []T, v T) {\nfor i := range s {\ns[i] = v\n}\n}",
	"Put":     "func @Put[K comparable, V any](entries map[K]V, k K, v V) {\nentries[k] = v\n}",
	"Choose":  "func @Choose[T any](first bool, x, y T) T {\nif first {\nreturn x\n}\nreturn y\n}",
	"Make":    "func @Make[T any]() *T {\nreturn new(T)\n}",
	"Each":    "func @Each[T any](s []T, f func(T)) {\nfor _, x := range s {\nf(x)\n}\n}",
	"Through": "func @Through[N, T any](n N, field func(N) *T, v T) {\np := field(n)\n*p = v\n}",
	"Cell":    "type @Cell[T any] struct{ P *T }\n\nfunc (c @Cell[T]) Store(v T) {\np := c.P\n*p = v\n}",
	"Offer":   "func @Offer[T any](target any, v T) {\nswitch p := target.(type) {\ncase *T:\n*p = v\ncase interface{ Store(T) }:\np.Store(v)\n}\n}",
	"Run":     "func @Run(r interface{ Run() }) {\nr.Run()\n}",
	"Action":  "type @Action func()\n\nfunc (f @Action) Run() {\nf()\n}\n\nfunc (f @Action) String() string {\nf()\nreturn ``\n}",
	"Aside":   "func @Aside(f func()) {\ndone := make(chan bool)\ngo func() {\nf()\nclose(done)\n}()\n<-done\n}",
	"Lock":    "var @Lock sync.Mutex",
	"Guarded": "func @Guarded(l sync.Locker, f func()) {\nl.Lock()\nf()\nl.Unlock()\n}",
	"Queue": `type @Queue[T comparable] struct {
Items *[]T
First T
}

func (q @Queue[T]) Len() int { p := q.Items; return len(*p) }

func (q @Queue[T]) Less(i, j int) bool { p := q.Items; return (*p)[i] == q.First && (*p)[j] != q.First }

func (q @Queue[T]) Swap(i, j int) { p := q.Items; (*p)[i], (*p)[j] = (*p)[j], (*p)[i] }

func (q @Queue[T]) Push(v any) { p := q.Items; *p = append(*p, v.(T)) }

func (q @Queue[T]) Pop() any {
p := q.Items
last := (*p)[len(*p)-1]
*p = (*p)[:len(*p)-1]
return last
}`,
}
