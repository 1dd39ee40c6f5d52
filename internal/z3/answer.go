package z3

import (
	"bytes"
	"math/big"
	"strconv"
)

// A Value is what a model gives a term.
type Value struct {
	Bool bool
	Int  *big.Int // nil unless the term is an integer
	Name string   // an element of an uninterpreted or enumerated sort; equal elements have equal names
}

// A reader takes S-expressions apart. Once it meets what it did not expect, bad stays set.
type reader struct {
	rest []byte
	bad  bool
}

func isSpace(c byte) bool { return c == ' ' || c == '\n' || c == '\t' || c == '\r' }

// token returns a parenthesis, a symbol, a number or a string; at the end, nothing.
func (r *reader) token() []byte {
	text := r.rest
	for len(text) > 0 && isSpace(text[0]) {
		text = text[1:]
	}
	n := 1
	switch {
	case len(text) == 0:
		n = 0
	case text[0] == '(' || text[0] == ')':
	case text[0] == '|' || text[0] == '"':
		if n = bytes.IndexByte(text[1:], text[0]) + 2; n == 1 {
			n, r.bad = len(text), true
		}
	default:
		for n < len(text) && text[n] != '(' && text[n] != ')' && !isSpace(text[n]) {
			n++
		}
	}
	r.rest = text[n:]
	return text[:n]
}

func (r *reader) expect(tokens ...string) {
	for _, want := range tokens {
		if string(r.token()) != want {
			r.bad = true
		}
	}
}

// finished reports whether all was read, and all was as expected.
func (r *reader) finished() bool { return len(r.token()) == 0 && !r.bad }

func (r *reader) skipExpression() {
	for depth := 0; ; {
		switch token := r.token(); {
		case len(token) == 0, token[0] == ')' && depth == 0:
			r.bad = true
			return
		case token[0] == '(':
			depth++
		case token[0] == ')':
			depth--
		}
		if depth == 0 {
			return
		}
	}
}

func (r *reader) resourceCount() int64 {
	r.expect("(", ":rlimit")
	count, err := strconv.ParseUint(string(r.token()), 10, 63)
	r.bad = r.bad || err != nil
	r.expect(")")
	return int64(count)
}

func (r *reader) natural(digits []byte) *big.Int {
	if n, err := strconv.ParseUint(string(digits), 10, 64); err == nil {
		return new(big.Int).SetUint64(n)
	}
	n, ok := new(big.Int).SetString(string(digits), 10)
	if !ok || digits[0] == '-' || digits[0] == '+' {
		r.bad = true
		return new(big.Int)
	}
	return n
}

// value reads a Value. Few names recur many times, so they are kept in names.
func (r *reader) value(names map[string]string) Value {
	switch token := r.token(); {
	case string(token) == "true":
		return Value{Bool: true}
	case string(token) == "false":
		return Value{}
	case len(token) == 0 || token[0] == ')' || token[0] == '"':
		r.bad = true
		return Value{}
	case token[0] == '(':
		r.expect("-")
		n := r.natural(r.token())
		r.expect(")")
		return Value{Int: n.Neg(n)}
	case '0' <= token[0] && token[0] <= '9':
		return Value{Int: r.natural(token)}
	default:
		name, known := names[string(token)]
		if !known {
			name = string(token)
			names[name] = name
		}
		return Value{Name: name}
	}
}

// readCheck reads the answer to check-sat, between two readings of the resource count.
func readCheck(reply []byte) (result Result, spent int64, ok bool) {
	r := reader{rest: reply}
	before := r.resourceCount()
	word := r.token()
	spent = r.resourceCount() - before
	if r.finished() && spent >= 0 {
		for _, result := range [...]Result{Unknown, Sat, Unsat} {
			if string(word) == result.String() {
				return result, spent, true
			}
		}
	}
	return Unknown, 0, false
}

// readValues reads the answer to a get-value of count terms.
func readValues(reply []byte, count int) (values []Value, ok bool) {
	r := reader{rest: reply}
	values = make([]Value, count)
	names := map[string]string{}
	r.expect("(")
	for i := 0; i < count && !r.bad; i++ {
		r.expect("(")
		r.skipExpression()
		values[i] = r.value(names)
		r.expect(")")
	}
	r.expect(")")
	if !r.finished() {
		return nil, false
	}
	return values, true
}

// readText reads the answer to a get-info whose value is a string.
func readText(reply []byte, keyword string) (text string, ok bool) {
	r := reader{rest: reply}
	r.expect("(", keyword)
	quoted := r.token()
	r.expect(")")
	if !r.finished() || quoted[0] != '"' {
		return "", false
	}
	return string(quoted[1 : len(quoted)-1]), true
}
