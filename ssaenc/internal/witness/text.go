package witness

import (
	"fmt"
	"slices"
	"strings"

	"github.com/reachvet/reachvet/internal/logic"
)

// text makes up a string for an element that is no literal. It has the length, and the place in the order of the
// others, that the run rests on, where one string can have both.
func (s *scene) text(e element) string {
	place := int(s.number(e))
	if rank := s.measure("the order of values", e.sort); rank != nil {
		place = 1
		for _, other := range s.model.Elements(e.sort)[1:] {
			if s.model.Holds(logic.Lt(rank.At(logic.Elem(e.sort, int(other))), rank.At(logic.Elem(e.sort, int(e.value))))) {
				place++
			}
		}
	}
	text := fmt.Sprint("s", place)
	if beyondOne := s.measure("the length of a string", e.sort); beyondOne != nil {
		text = strings.Repeat(string(rune('a'+(place-1)%26)), 1+s.small(beyondOne.At(logic.Elem(e.sort, int(e.value)))))
	}
	for slices.Contains(s.Literals, text) || s.texts[text] != (element{}) && s.texts[text] != e {
		text += "'"
	}
	s.texts[text] = e
	return text
}

// measure returns the unknown function of a sort that has this description, if the run has read it.
func (s *scene) measure(what string, sort *logic.Sort) *logic.Sym {
	for _, sym := range s.unknowns {
		if sym.Unknown == what && slices.Equal(sym.Args, []*logic.Sort{sort}) {
			return sym
		}
	}
	return nil
}
