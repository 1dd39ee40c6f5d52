package oracle

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
)

var variables = [...]string{"a", "b", "c", "t", "u", "result", "x", "y", "self"}

const (
	firstLocal = 3
	result     = 5
)

// An env is what a formula is evaluated in.
type env struct {
	now, old *state
	vars     [len(variables)]Set
	// unknown is set by a read to which the manual gives no value, as through nil.
	unknown bool
	// nilIsZero gives a number that is read through nil the value 0. A real run has to break a
	// clause whatever that value is, as it does x.Num < x.Num.
	nilIsZero bool
}

// An expr gives a node, a set, a number, or 0 or 1 for a formula.
type expr func(*env) Set

// A formula is an expression of the contract language, with its text.
type formula struct {
	text string
	eval expr
}

func truth(b bool) Set {
	if b {
		return 1
	}
	return 0
}

var tokens = regexp.MustCompile(`<==>|==>|::|[=!<]=|&&|\|\||!in\b|\w+|\S`)

type parser struct {
	text  string
	rest  []string
	edges []Field
	// numeric says that the last operand was a number, for which + and - are those of Go.
	numeric bool
}

// compile panics if text is not in the part of the language that the oracle knows.
func compile(text string, edges []Field) formula {
	p := &parser{text: text, rest: append(tokens.FindAllString(text, -1), ""), edges: edges}
	e := p.binary(0)
	p.expect("")
	return formula{text, e}
}

func (p *parser) next() string {
	token := p.rest[0]
	p.rest = p.rest[1:]
	return token
}

func (p *parser) accept(token string) bool { return p.rest[0] == token && p.next() == token }

func (p *parser) expect(tokens ...string) {
	for _, token := range tokens {
		p.oneOf([]string{token})
	}
}

func (p *parser) oneOf(names []string) int {
	token := p.next()
	i := slices.Index(names, token)
	if i < 0 {
		panic(fmt.Sprintf("%s: %q is not one of %q", p.text, token, names))
	}
	return i
}

var levels = [][]string{{"<==>"}, {"==>"}, {"||"}, {"&&"}, {"==", "!=", "<=", "<", ">", "in", "!in"}, {"+", "-"}, {"&"}}

func (p *parser) binary(level int) expr {
	if level == len(levels) {
		return p.unary()
	}
	left := p.binary(level + 1)
	for slices.Contains(levels[level], p.rest[0]) {
		op := p.next()
		if op == "==>" {
			return operation(op, left, p.binary(level))
		}
		switch right := p.binary(level + 1); {
		case p.numeric && op == "+":
			left = operation("plus", left, right)
		case p.numeric && op == "-":
			left = operation("minus", left, right)
		default:
			left = operation(op, left, right)
		}
	}
	return left
}

func operation(op string, a, b expr) expr {
	return map[string]expr{
		"<==>":  func(e *env) Set { return truth(a(e) == b(e)) },
		"==>":   func(e *env) Set { return truth(a(e) == 0 || b(e) != 0) },
		"||":    func(e *env) Set { return truth(a(e) != 0 || b(e) != 0) },
		"&&":    func(e *env) Set { return truth(a(e) != 0 && b(e) != 0) },
		"==":    func(e *env) Set { return truth(a(e) == b(e)) },
		"!=":    func(e *env) Set { return truth(a(e) != b(e)) },
		"<=":    func(e *env) Set { return truth(a(e) <= b(e)) },
		"<":     func(e *env) Set { return truth(a(e) < b(e)) },
		">":     func(e *env) Set { return truth(a(e) > b(e)) },
		"plus":  func(e *env) Set { return a(e) + b(e) },
		"minus": func(e *env) Set { return a(e) - b(e) },
		"in":    func(e *env) Set { return truth(a(e)&b(e) != 0) },
		"!in":   func(e *env) Set { return truth(a(e)&b(e) == 0) },
		"+":     func(e *env) Set { return a(e) | b(e) },
		"-":     func(e *env) Set { return a(e) &^ b(e) },
		"&":     func(e *env) Set { return a(e) & b(e) },
	}[op]
}

func (p *parser) unary() expr {
	if p.accept("!") {
		operand := p.unary()
		return func(e *env) Set { return 1 - operand(e) }
	}
	x := p.primary()
	for p.accept(".") {
		x = p.selection(x)
	}
	return x
}

// selection reads x.f, which for a slice or map is the set of its nodes, or x.f[0].
func (p *parser) selection(x expr) expr {
	f := Field(p.oneOf(fieldNames[:]))
	if p.numeric = f == Num; !p.accept("[") {
		return func(e *env) Set {
			if node := x(e); node != 0 || f != Num || !e.nilIsZero {
				return e.now.held[f][e.existing(node)]
			}
			return 0
		}
	}
	p.expect("0", "]")
	return func(e *env) Set {
		i := e.existing(x(e))
		e.unknown = e.unknown || f == Kids && e.now.size[f][i] == 0
		return e.now.first[f][i]
	}
}

// existing returns the index of a node that is read from.
func (e *env) existing(x Set) int {
	if x&e.now.all == 0 {
		e.unknown = true
		return 0
	}
	return x.index()
}

func (p *parser) primary() expr {
	token := p.next()
	p.numeric = false
	if i := slices.Index(variables[:], token); i >= 0 {
		return func(e *env) Set { return e.vars[i] }
	}
	if n, err := strconv.Atoi(token); err == nil || token == "nil" {
		p.numeric = err == nil
		return func(*env) Set { return Set(n) }
	}
	switch token {
	case "footprint":
		return footprint
	case "forall", "exists":
		return p.quantifier(truth(token == "exists"))
	case "(":
		return p.list(")")[0]
	case "{":
		set := expr(func(*env) Set { return 0 })
		for _, member := range p.list("}") {
			set = operation("+", set, member)
		}
		return set
	case "len":
		p.expect("(")
		x := p.primary()
		p.expect(".")
		f := p.oneOf(fieldNames[:])
		p.expect(")")
		p.numeric = true
		return func(e *env) Set { return e.now.size[f][e.existing(x(e))] }
	}
	along := p.edges
	if p.accept("[") {
		along = []Field{Field(p.oneOf(fieldNames[:]))}
		for p.accept(",") {
			along = append(along, Field(p.oneOf(fieldNames[:])))
		}
		p.expect("]")
	}
	p.expect("(")
	return p.builtin(token, along, append(p.list(")"), footprint))
}

func footprint(e *env) Set { return e.now.footprint }

func (p *parser) list(end string) (items []expr) {
	for !p.accept(end) {
		items = append(items, p.binary(0))
		p.accept(",")
	}
	return items
}

// quantifier reads the rest of one whose value is decisive as soon as that of its body is.
func (p *parser) quantifier(decisive Set) expr {
	vars := []int{p.oneOf(variables[:])}
	for p.accept(",") {
		vars = append(vars, p.oneOf(variables[:]))
	}
	domain := expr(func(e *env) Set { return e.now.all })
	if p.accept("in") {
		domain = p.binary(0)
	} else {
		p.expect("*", "Node")
	}
	p.expect("::")
	whole := p.binary(0)
	for _, v := range vars {
		body := whole
		whole = func(e *env) Set {
			for s := domain(e); s != 0; s &= s - 1 {
				if e.vars[v] = s & -s; body(e) == decisive {
					return decisive
				}
			}
			return 1 - decisive
		}
	}
	return whole
}

var shapes = map[string]func(graph, Set) bool{
	"acyclic": graph.acyclic, "closed": graph.closed, "convex": graph.convex,
	"unshared": graph.unshared, "ring": graph.ring, "zopg": graph.zopg,
}

// builtin takes the arguments with the footprint after them, which is the default of the first.
func (p *parser) builtin(name string, along []Field, args []expr) expr {
	x := args[0]
	if shape := shapes[name]; shape != nil {
		return func(e *env) Set { return truth(shape(graph{e.now, along}, x(e))) }
	}
	switch name {
	case "old":
		return func(e *env) Set {
			now := e.now
			e.now = e.old
			v := x(e)
			e.now = now
			return v
		}
	case "elems":
		return x
	case "fresh":
		return func(e *env) Set { return truth(x(e)&^e.old.all != 0) }
	case "disjoint":
		return operation("!in", x, args[1])
	case "subset":
		return func(e *env) Set { return truth(x(e)&^args[1](e) == 0) }
	case "edge":
		return func(e *env) Set { return truth(graph{e.now, along}.from(x(e))&args[1](e) != 0) }
	case "path":
		return func(e *env) Set { return truth(graph{e.now, along}.reach(x(e))&args[1](e) != 0) }
	case "reach":
		return func(e *env) Set {
			start := x(e)
			e.unknown = e.unknown || start&^e.now.all != 0
			return graph{e.now, along}.reach(start)
		}
	}
	panic(fmt.Sprintf("%s: no built-in %s", p.text, name))
}
