package differential

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"

	. "github.com/reachvet/reachvet/internal/trust/differential/oracle"
)

// A shape is a node type.
type shape struct {
	fields, edges []Field
	invariant     string
	weight        int
}

var shapes = []*shape{
	{[]Field{Next}, []Field{Next}, "", 7},
	{[]Field{Next, Alt}, []Field{Next, Alt}, "", 5},
	{[]Field{Next, Alt}, []Field{Next}, "", 2},
	{[]Field{Kids}, []Field{Kids}, "", 4},
	{[]Field{Peers}, []Field{Peers}, "", 2},
	{[]Field{Named}, []Field{Named}, "", 1},
	{[]Field{Next, Kids}, []Field{Next, Kids}, "", 1},
	{[]Field{Next}, []Field{Next}, "acyclic()", 1},
	{[]Field{Next, Alt}, []Field{Next, Alt}, "acyclic() && unshared()", 1},
	{[]Field{Next, Alt}, []Field{Next}, mirrored, 1},
	{[]Field{Kids}, []Field{Kids}, "acyclic()", 1},
}

// A program is a function, perhaps a helper without a contract, and what the function is held to.
type program struct {
	Draft
	shape *shape
	// source has a line //assert or //invariant for each site but the exit.
	source     string
	loops      bool
	calls      bool    // a function with a contract
	ruling     *Ruling // nil if the oracle made nothing of the draft
	hasCallers bool
}

func (p *program) name() string { return fmt.Sprint("F", p.ID) }

type generator struct {
	*rand.Rand
	shape  *shape
	params []string
	others []string // the variables in scope besides the parameters
}

func pick[T any](r *rand.Rand, from []T) T { return from[r.IntN(len(from))] }

func (g *generator) chance(percent int) bool { return g.IntN(100) < percent }

var (
	hole      = regexp.MustCompile(`\$(\d|[a-z]+)`)
	fieldName = regexp.MustCompile(`\b(Next|Alt|Kids|Peers|Named)\b`)
	siteLine  = regexp.MustCompile(`//(assert|invariant)\n`)
	loopHead  = regexp.MustCompile(`\bfor\b`)
)

// expand returns a random text of a rule that suits the shape and the scope.
func (g *generator) expand(rule string) string {
	for {
		if text, ok := g.fill(pick(g.Rand, grammar[rule])); ok {
			return text
		}
	}
}

func (g *generator) fill(template string) (text string, ok bool) {
	order, vars := g.Perm(len(g.params)), slices.Concat(g.params, g.others)
	pair := g.Perm(len(vars))
	drawn := map[string]string{"v": vars[pair[0]], "w": vars[pair[1]], "l": ""}
	for i := range 3 {
		drawn[fmt.Sprint(i+1)] = g.params[order[i%len(order)]]
	}
	for _, name := range []string{"f", "g"} {
		if f := pick(g.Rand, g.shape.fields); f < Kids {
			drawn[name] = f.String()
		}
	}
	if f := slices.Max(g.shape.fields); f >= Kids {
		drawn["s"] = f.String()
	}
	if len(g.shape.fields) > 1 && g.chance(35) {
		drawn["l"] = "[" + pick(g.Rand, []string{g.shape.fields[0].String(), g.shape.fields[1].String(), join(g.shape.fields, ", ")}) + "]"
	}

	ok = !strings.Contains(template, "result") || slices.Contains(g.others, "result")
	for _, name := range fieldName.FindAllString(template, -1) {
		ok = ok && strings.Contains(join(g.shape.fields, " "), name)
	}
	if !ok {
		return "", false
	}
	text = hole.ReplaceAllStringFunc(template, func(name string) string {
		if grammar[name[1:]] != nil && ok {
			return g.expand(name[1:])
		}
		value, found := drawn[name[1:]]
		ok = ok && found
		return value
	})
	return text, ok
}

func join(fields []Field, separator string) string {
	var names []string
	for _, f := range fields {
		names = append(names, f.String())
	}
	return strings.Join(names, separator)
}

// function returns a declaration with the statements, in which t and u are the locals.
func (g *generator) function(name string, statements ...string) string {
	return fmt.Sprintf("func %s(%s *Node) *Node {\nt, u := %s, %s\n_, _ = t, u\n%s\nreturn %s\n}\n",
		name, strings.Join(g.params, ", "), pick(g.Rand, g.params), pick(g.Rand, g.params),
		strings.Join(statements, "\n"), pick(g.Rand, []string{"t", "u", "t", "a", "nil"}))
}

// generate returns the programs of a seed. Their IDs count from 1.
func generate(seed uint64, count int) (programs []*program) {
	r := rand.New(rand.NewPCG(seed, 0))
	var weighted []*shape
	for _, s := range shapes {
		weighted = append(weighted, slices.Repeat([]*shape{s}, s.weight)...)
	}
	for len(programs) < count {
		g := &generator{Rand: r, shape: pick(r, weighted)}
		first := g.program(len(programs)+1, nil, g.chance(12))
		programs = append(programs, first)
		for i := 0; first.hasCallers && i < 3; i++ {
			programs = append(programs, g.program(len(programs)+1, first, false))
		}
	}
	return programs
}

// program returns one that calls callee, if that is not nil. One for callers is small and says more.
func (g *generator) program(id int, callee *program, forCallers bool) *program {
	p := &program{shape: g.shape, hasCallers: forCallers}
	g.params, g.others = []string{"a", "b"}, []string{"t", "u"}
	if !forCallers && g.chance(map[bool]int{true: 50, false: 10}[slices.Equal(g.shape.fields, []Field{Next})]) {
		g.params = append(g.params, "c")
	}
	p.Contract = Contract{ID: id, Params: len(g.params), Fields: g.shape.fields, Edges: g.shape.edges, Invariant: g.shape.invariant}
	if forCallers {
		p.source = g.function(p.name(), g.expand("step"))
	} else {
		g.body(p, callee)
	}
	g.draft(p, callee)
	return p
}

func (g *generator) body(p, callee *program) {
	var statements []string
	insert := func(s string) { statements = slices.Insert(statements, g.IntN(len(statements)+1), s) }
	if callee != nil {
		p.Callee, p.calls = callee.ID, true
		insert(fmt.Sprintf("t = %s(%s, %s)", callee.name(), g.expand("argument"), g.expand("argument")))
	} else if g.chance(20) {
		insert(g.expand("loop"))
	} else if step, ok := g.fill("if a.$f != nil {\nreturn " + p.name() + "(a.$f, " + strings.Join(g.params[1:], ", ") + ")\n}"); ok && g.chance(6) {
		p.calls = true
		insert(step)
	}
	for range 1 + g.IntN(3) - len(statements) {
		insert(g.expand("statement"))
	}
	if body := strings.Join(statements, "\n"); !p.calls && !strings.Contains(body, "defer") && g.chance(4) {
		statements = slices.Insert(statements, 0, "defer func() { _ = recover() }()")
	}
	p.source = g.function(p.name(), statements...)
	if strings.Contains(p.source, "helper(") {
		inner := generator{g.Rand, g.shape, []string{"a", "b"}, g.others}
		p.source = strings.ReplaceAll(p.source+"\n"+inner.function("helper", inner.expand("step")), "helper(", fmt.Sprintf("helper%d(", p.ID))
	}
	p.loops = loopHead.MatchString(p.source)
}

func (g *generator) draft(p, callee *program) {
	g.others = nil
	if g.shape.invariant == "" && (callee == nil || callee.Footprint != "") && g.chance(map[bool]int{true: 80, false: 35}[p.hasCallers || p.calls]) {
		p.Footprint, p.Class = g.expand("footprint"), pick(g.Rand, []string{"", "", "", "dag", "dag", "zopg"})
	}
	for _, param := range g.params {
		p.Repairs = append(p.Repairs, param+" != nil")
	}
	for range 25 {
		p.Repairs = append(p.Repairs, g.expand("repair"))
	}
	if g.chance(40) {
		p.Requires = append(p.Requires, g.expand("repair"))
	}
	if g.shape.invariant == "" && g.chance(35) {
		goal := g.expand("goal")
		p.Requires, p.Claims = append(p.Requires, goal), []Claim{{Text: goal}}
	}

	p.Sites, p.Keep = 1+len(siteLine.FindAllString(p.source, -1)), 1+g.IntN(3)
	rule := "guess"
	switch {
	case p.hasCallers:
		rule, p.Keep = "exact", 6
	case g.shape.invariant != "" && p.Sites == 1 && g.chance(50):
		p.Keep = 0
		fallthrough
	default:
		p.Miss = pick(g.Rand, []Miss{NoMiss, NoMiss, NoMiss, NoMiss, NoMiss, DropRepair, AddStubborn, AddStubborn})
	}
	for site := range p.Sites {
		if g.others = []string{"t", "u"}; site == 0 {
			g.others = []string{"result"}
		}
		for range 40 {
			p.Guesses = append(p.Guesses, Claim{Site: site, Text: g.expand(rule)})
		}
	}
}
