package repro

import (
	"fmt"
	"go/types"
	"slices"
	"strings"
)

// A place is a variable, or a part of a value, as the test names it.
type place struct {
	typ  types.Type
	code string
	// indirect says that code is a pointer to the place, or to the holder of hidden.
	indirect bool
	// hidden selects from code through a field that the test cannot name.
	hidden []string
}

// field returns field i of a struct.
func (s *speller) field(p place, i int) place {
	f := s.underlying(p.typ).(*types.Struct).Field(i)
	if len(p.hidden) == 0 && s.selectable(f) {
		return place{typ: f.Type(), code: p.code + "." + f.Name()}
	}
	p.typ, p.hidden = f.Type(), append(slices.Clip(p.hidden), f.Name())
	return p
}

// variableField is field for a struct that has an address, so that the result can be assigned to.
func (s *speller) variableField(p place, i int) place {
	f := s.field(p, i)
	if len(f.hidden) > 0 && !f.indirect {
		f.code, f.indirect = "&"+f.code, true
	}
	return f
}

// element returns an element of an array or slice.
func (s *speller) element(p place, index string) place {
	holder := p.code
	if len(p.hidden) > 0 {
		holder = s.address(p)
	}
	switch t := s.underlying(p.typ).(type) {
	case *types.Array:
		return place{typ: t.Elem(), code: holder + "[" + index + "]"}
	case *types.Slice:
		return place{typ: t.Elem(), code: s.primary(p) + "[" + index + "]"}
	}
	return place{typ: types.Typ[types.Invalid], code: s.fail("%s has no elements", p.typ)}
}

// address returns a pointer to p.
func (s *speller) address(p place) string {
	switch {
	case len(p.hidden) > 0:
		return fmt.Sprintf("%s[%s](%s, %q)", s.oracle.use("Private"), s.spell(p.typ), p.code, strings.Join(p.hidden, "."))
	case p.indirect:
		return p.code
	}
	return "&" + p.code
}

// contents returns p as a value, or as the left side of an assignment.
func (s *speller) contents(p place) string {
	if p.indirect || len(p.hidden) > 0 {
		return "*" + s.address(p)
	}
	return p.code
}

// primary is contents, ready to be indexed.
func (s *speller) primary(p place) string {
	text := s.contents(p)
	if strings.HasPrefix(text, "*") {
		return "(" + text + ")"
	}
	return text
}
