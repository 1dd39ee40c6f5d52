package differential

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"

	. "github.com/reachvet/reachvet/internal/trust/differential/oracle"
)

// A program is a function, perhaps with companions that have no contract, and what the function is held to.
type program struct {
	Draft
	shape *shape
	// source has a line //assert or //invariant for each site but the exit.
	source string
	// remote has the companions that are declared with an imported node type.
	remote     string
	wide       bool // it is of the wider grammar
	loops      bool
	calls      bool    // a function with a contract
	ruling     *Ruling // nil if the oracle made nothing of the draft
	hasCallers bool
}

func (p *program) name() string { return fmt.Sprint("F", p.ID) }

// inModel reports whether p is declared with an imported node type, so that its callers are in another package.
func (p *program) inModel() bool { return p.shape.imported && p.hasCallers }

type generator struct {
	*rand.Rand
	wide   bool
	shape  *shape
	params []string
	others []string // the variables in scope besides the parameters
}

func pick[T any](r *rand.Rand, from []T) T { return from[r.IntN(len(from))] }

func (g *generator) chance(percent int) bool { return g.IntN(100) < percent }

var (
	hole      = regexp.MustCompile(`\$(\d|[a-z]+)`)
	fieldName = regexp.MustCompile(`\b(Next|Alt|Num|Kids|Peers|Named)\b`)
	siteLine  = regexp.MustCompile(`//(assert|invariant)\n`)
	recovery  = regexp.MustCompile(`recover|fmt\.Sprint`)
	loopHead  = regexp.MustCompile(`\bfor\b`)
)

func (g *generator) rules() rules {
	if g.wide {
		return wider
	}
	return grammar
}

// expand returns a random text of a rule that suits the shape and the scope.
func (g *generator) expand(rule string) string {
	for {
		if text, ok := g.fill(pick(g.Rand, g.rules()[rule])); ok {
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
		if f := pick(g.Rand, g.shape.fields); f <= Alt {
			drawn[name] = f.String()
		}
	}
	if f := slices.Max(g.shape.fields); f >= Kids {
		drawn["s"] = f.String()
	}
	if links := g.shape.links(); len(links) > 1 && g.chance(35) {
		drawn["l"] = "[" + pick(g.Rand, []string{links[0].String(), links[1].String(), join(links, ", ")}) + "]"
	}

	ok = !strings.Contains(template, "result") || slices.Contains(g.others, "result")
	ok = ok && (g.shape.imported || !strings.Contains(template, "model."))
	for _, name := range fieldName.FindAllString(template, -1) {
		ok = ok && strings.Contains(join(g.shape.fields, " "), name)
	}
	if !ok {
		return "", false
	}
	text = hole.ReplaceAllStringFunc(template, func(name string) string {
		if g.rules()[name[1:]] != nil && ok {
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

// generate returns the programs of a seed, of which a percentage are of the wider grammar. Their IDs count from 1.
func generate(seed uint64, count, wide int) (programs []*program) {
	r := rand.New(rand.NewPCG(seed, 0))
	for len(programs) < count {
		g := &generator{Rand: r, wide: 100*len(programs) >= (100-wide)*count}
		g.shape = g.nodeType()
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
	p := &program{shape: g.shape, wide: g.wide, hasCallers: forCallers}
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
		name := callee.name()
		if callee.inModel() {
			name = "model." + name
		}
		insert(fmt.Sprintf("t = %s(%s, %s)", name, g.expand("argument"), g.expand("argument")))
	} else if g.chance(20) {
		insert(g.expand("loop"))
	} else if step, ok := g.fill("if a.$f != nil {\nreturn " + p.name() + "(a.$f, " + strings.Join(g.params[1:], ", ") + ")\n}"); ok && g.chance(6) {
		p.calls = true
		insert(step)
	}
	if g.wide && !p.calls {
		insert(g.expand("construct"))
	}
	for range 1 + g.IntN(3) - len(statements) {
		insert(g.expand("statement"))
	}
	if body := strings.Join(statements, "\n"); !p.calls && !strings.Contains(body, "defer") && g.chance(4) {
		statements = slices.Insert(statements, 0, "defer func() { _ = recover() }()")
	}
	p.source = g.function(p.name(), statements...)
	g.accompany(p)
	p.loops, p.Recovers = loopHead.MatchString(p.source), recovery.MatchString(p.source)
}

// accompany declares the companions that p names.
func (g *generator) accompany(p *program) {
	inner := *g
	inner.params = []string{"a", "b"}
	function := func(name string) string { return "\n" + inner.function(name, inner.expand("step")) }
	if strings.Contains(p.source, "helper#") {
		p.source += function("helper#")
	}
	if strings.Contains(p.source, "Remote#") {
		p.remote = function("Remote#")
	}
	if strings.Contains(p.source, "doer#") {
		p.source += doers + function("(left#) do") + function("(*right#) do")
	}
	number := strings.NewReplacer("#", fmt.Sprint(p.ID))
	p.source, p.remote = number.Replace(p.source), number.Replace(p.remote)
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
	case g.wide && g.chance(25):
		rule, p.Miss = "unchanged", AddStubborn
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
