package annot

import (
	"go/scanner"
	"go/token"
	"strings"
)

// The operators that the contract language adds to Go's.
const (
	opIff token.Token = iota + 1000
	opImplies
	opColons
	opIn
	opNotIn
)

// compounds are the operators that go/scanner returns in parts.
var compounds = []struct {
	text string
	tok  token.Token
}{{"<==>", opIff}, {"==>", opImplies}, {"::", opColons}}

// A lexeme is a token with its place and its text.
type lexeme struct {
	span
	tok  token.Token
	text string
}

// scan splits text into Go's tokens, comments included, and passes each lexical error to bad.
func scan(text string, bad func(offset int, message string)) []lexeme {
	file := token.NewFileSet().AddFile("", -1, len(text))
	var s scanner.Scanner
	s.Init(file, []byte(text), func(at token.Position, message string) { bad(at.Offset, message) }, scanner.ScanComments)
	var list []lexeme
	for {
		pos, tok, lit := s.Scan()
		switch {
		case tok == token.EOF:
			return list
		case tok == token.SEMICOLON && lit == "\n":
			continue
		case lit == "":
			lit = tok.String()
		}
		from := file.Offset(pos)
		list = append(list, lexeme{span{from, min(from+len(lit), len(text))}, tok, lit})
	}
}

// lex returns the tokens of a directive's text, ending in EOF.
func lex(d *directive) []lexeme {
	var list []lexeme
	end := 0
	for _, l := range scan(d.text, func(offset int, message string) {
		panic(d.failureAt(span{offset, offset}, "%s", message))
	}) {
		if l.tok == token.COMMENT || l.to <= end {
			continue
		}
		for _, op := range compounds {
			if strings.HasPrefix(d.text[l.from:], op.text) {
				l = lexeme{span{l.from, l.from + len(op.text)}, op.tok, op.text}
				break
			}
		}
		list, end = append(list, l), l.to
	}
	return append(list, lexeme{span: span{len(d.text), len(d.text)}, tok: token.EOF})
}
