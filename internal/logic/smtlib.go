package logic

import (
	"math/big"
	"strconv"
	"strings"
)

// A Script writes closed terms without defined symbols as SMT-LIB 2 commands, with the
// declarations that they need. A quantifier is written as a Boolean constant that stands for it.
type Script struct {
	out    []byte
	names  map[Key]written
	syms   map[*Sym]string
	sorts  map[*Sort]string
	elems  map[*Sort][]string
	undo   []func()
	scopes []int
	count  int
}

// written is the text of a term, and how deep the macros in it are nested.
type written struct {
	text  string
	depth int
}

// NewScript returns a script in which nothing is declared.
func NewScript() *Script {
	return &Script{names: map[Key]written{}, syms: map[*Sym]string{}, sorts: map[*Sort]string{}, elems: map[*Sort][]string{}}
}

// Take returns the commands written since the last Take.
func (s *Script) Take() string {
	text := string(s.out)
	s.out = s.out[:0]
	return text
}

func (s *Script) write(parts ...string) {
	for _, p := range parts {
		s.out = append(s.out, p...)
	}
}

// Push opens a scope.
func (s *Script) Push() {
	s.scopes = append(s.scopes, len(s.undo))
	s.write("(push 1)\n")
}

// Pop drops what was declared and asserted since the matching Push.
func (s *Script) Pop() {
	mark := s.scopes[len(s.scopes)-1]
	for i := len(s.undo) - 1; i >= mark; i-- {
		s.undo[i]()
	}
	s.undo, s.scopes = s.undo[:mark], s.scopes[:len(s.scopes)-1]
	s.write("(pop 1)\n")
}

// Assert writes the command that asserts t.
func (s *Script) Assert(t *Term) { s.write("(assert ", s.Text(t), ")\n") }

func (s *Script) newName(hint string) string {
	s.count++
	return strings.Map(func(r rune) rune {
		if r == '_' || 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' {
			return r
		}
		return '_'
	}, hint[:min(len(hint), 24)]) + "!" + strconv.Itoa(s.count)
}

func (s *Script) sort(sort *Sort) string {
	if !sort.IsRef() {
		return sort.Name
	}
	name, ok := s.sorts[sort]
	if !ok {
		name = s.newName(sort.Name)
		s.write("(declare-sort ", name, " 0)\n")
		s.sorts[sort] = name
		s.undo = append(s.undo, func() { delete(s.sorts, sort) })
	}
	return name
}

func (s *Script) sym(sym *Sym) string {
	name, ok := s.syms[sym]
	if !ok {
		args := make([]string, len(sym.Args))
		for i, a := range sym.Args {
			args[i] = s.sort(a)
		}
		name = s.newName(sym.Name)
		s.write("(declare-fun ", name, " (", strings.Join(args, " "), ") ", s.sort(sym.Sort), ")\n")
		s.syms[sym] = name
		s.undo = append(s.undo, func() { delete(s.syms, sym) })
	}
	return name
}

// inline is the length up to which a term is written out each time, and not given a name.
const inline = 100

// maxMacros bounds the nesting of define-fun. Z3 works through a macro again at each use and does not
// count that against its budget, so a deeper term is a constant, with an equation that defines it.
const maxMacros = 6

// Text returns t as SMT-LIB, after writing the declarations that it needs.
func (s *Script) Text(t *Term) string {
	switch t.Op {
	case OpTrue:
		return "true"
	case OpFalse:
		return "false"
	case OpNum:
		return numeral(t.Num)
	}
	if known, ok := s.names[t.Key]; ok {
		return known.text
	}
	text, depth := s.spell(t), 0
	for _, a := range t.Args {
		depth = max(depth, s.names[a.Key].depth)
	}
	switch {
	case len(text) <= inline:
	case depth < maxMacros:
		name := s.newName("t")
		s.write("(define-fun ", name, " () ", s.sort(t.Sort), " ", text, ")\n")
		text, depth = name, depth+1
	default:
		name := s.constant("t", t.Sort)
		s.write("(assert (= ", name, " ", text, "))\n")
		text, depth = name, 0
	}
	s.names[t.Key] = written{text, depth}
	s.undo = append(s.undo, func() { delete(s.names, t.Key) })
	return text
}

var operators = [...]string{OpNot: "not", OpAnd: "and", OpOr: "or", OpIte: "ite", OpEq: "=", OpLe: "<=", OpSum: "+", OpMul: "*", OpDiv: "div", OpMod: "mod"}

func (s *Script) spell(t *Term) string {
	var head string
	switch t.Op {
	case OpForAll:
		return s.constant("forall", Bool)
	case OpElem:
		return s.element(t)
	case OpApp:
		if head = s.sym(t.Sym); len(t.Args) == 0 {
			return head
		}
	default:
		head = operators[t.Op]
	}
	b := append(append(make([]byte, 0, 64), '('), head...)
	for i, a := range t.Args {
		text := s.Text(a)
		if t.Op == OpSum && t.Coefs[i].Cmp(one) != 0 {
			text = "(* " + numeral(t.Coefs[i]) + " " + text + ")"
		}
		b = append(append(b, ' '), text...)
	}
	if t.Op == OpSum {
		b = append(append(b, ' '), numeral(t.Num)...)
	}
	return string(append(b, ')'))
}

func (s *Script) constant(hint string, sort *Sort) string {
	name := s.newName(hint)
	s.write("(declare-fun ", name, " () ", s.sort(sort), ")\n")
	return name
}

func (s *Script) element(t *Term) string {
	hint, others := "node", s.elems[t.Sort]
	if t.IsNil() {
		hint = "nil"
	}
	name := s.constant(hint, t.Sort)
	s.elems[t.Sort] = append(others, name)
	s.undo = append(s.undo, func() { s.elems[t.Sort] = others })
	if len(others) < maxPairwise {
		for _, other := range others {
			s.write("(assert (distinct ", name, " ", other, "))\n")
		}
		return name
	}
	number, from := "number."+s.sort(t.Sort), len(others)
	if len(others) == maxPairwise {
		s.write("(declare-fun ", number, " (", s.sort(t.Sort), ") Int)\n")
		from = 0
	}
	for i := from; i <= len(others); i++ {
		s.write("(assert (= (", number, " ", s.elems[t.Sort][i], ") ", strconv.Itoa(i), "))\n")
	}
	return name
}

// maxPairwise is how many elements of a sort are said to differ pair by pair. More are told apart by
// a function that numbers them, which keeps the text linear.
const maxPairwise = 64

func numeral(n *big.Int) string {
	if n.Sign() < 0 {
		return "(- " + new(big.Int).Neg(n).String() + ")"
	}
	return n.String()
}
