package repro

import (
	"go/token"
	"strings"
)

// A code is a Go expression, with the precedence of its outermost operator.
type code struct {
	text       string
	precedence int
	negation   *code // a plainer way to write its negation, if there is one
}

// wrapColumn is where a long condition moves to the next line.
const wrapColumn = 80

func primary(text string) code { return code{text: text, precedence: token.HighestPrec} }

// term is a selector, call or literal, perhaps after a unary operator.
func term(text string) code {
	if strings.ContainsAny(text[:1], "*&-") {
		return code{text: text, precedence: token.UnaryPrec}
	}
	return primary(text)
}

// at returns c as an operand that must bind at least as tightly as precedence.
func (c code) at(precedence int) string {
	if c.precedence < precedence {
		return "(" + c.text + ")"
	}
	return c.text
}

func call(function string, args ...code) code {
	texts := make([]string, len(args))
	for i, arg := range args {
		texts[i] = arg.text
	}
	return primary(function + "(" + strings.Join(texts, ", ") + ")")
}

func not(c code) code {
	if c.negation != nil {
		return *c.negation
	}
	return code{"!" + c.at(token.HighestPrec), token.UnaryPrec, &c}
}

// binary returns x op y. Linters object to "!" before an operation, so it works out the negation where
// that does not depend on the operands' type.
func binary(x code, op token.Token, y code) code {
	switch op {
	case token.EQL, token.NEQ:
		return comparison(x, op, y)
	case token.LAND, token.LOR:
		return opposites(join(x, op, y), join(not(x), opposite[op], not(y)))
	}
	return join(x, op, y)
}

// comparison is binary for operands of which exactly one of op and its opposite holds.
func comparison(x code, op token.Token, y code) code {
	return opposites(join(x, op, y), join(x, opposite[op], y))
}

var opposite = map[token.Token]token.Token{
	token.EQL: token.NEQ, token.NEQ: token.EQL, token.LAND: token.LOR, token.LOR: token.LAND,
	token.LSS: token.GEQ, token.GEQ: token.LSS, token.GTR: token.LEQ, token.LEQ: token.GTR,
}

func opposites(holds, fails code) code {
	holds.negation, fails.negation = &fails, &holds
	return holds
}

func join(x code, op token.Token, y code) code {
	p := op.Precedence()
	left, right, space := x.at(p), y.at(p+1), " "
	switch {
	case p == token.EQL.Precedence():
		left = x.at(p + 1) // (a == b) == c is clearer with them
	case p < token.EQL.Precedence():
		right = y.at(p)
		if next, _, _ := strings.Cut(right, "\n"); len(left)-strings.LastIndex(left, "\n")+len(next) > wrapColumn {
			space = "\n"
		}
	}
	return code{text: left + " " + op.String() + space + right, precedence: p}
}

func implies(x, y code) code { return binary(not(x), token.LOR, y) }

// closure returns a function literal that returns body.
func closure(params, result string, body code) code {
	head := "func(" + params + ") " + result
	if len(body.text) > wrapColumn/2 || strings.Contains(body.text, "\n") {
		return primary(head + " {\nreturn " + body.text + "\n}")
	}
	return primary(head + " { return " + body.text + " }")
}
