package heap

import (
	"fmt"
	"strings"

	"github.com/reachvet/reachvet/internal/logic"
)

// String returns the program, one instruction a line, each after the symbols that it introduces.
// It has no positions, so moving a function does not change it.
func (p *Program) String() string {
	var out strings.Builder
	terms := logic.Printer{Def: p.Definition}
	fmt.Fprintf(&out, "func %s\n", p.Name)
	guesses := map[*Candidate]int{}
	for i, c := range p.Candidates {
		guesses[c] = i
	}
	for _, in := range p.Instrs {
		line := p.format(&terms, in, guesses)
		if in.Guard.Op != logic.OpTrue {
			line = "if " + terms.Format(in.Guard) + ": " + line
		}
		if in.Text != "" {
			line += "  // " + in.Text
		}
		for _, def := range terms.Take() {
			fmt.Fprintf(&out, "\t\t%s\n", def)
		}
		fmt.Fprintf(&out, "\t%s\n", line)
	}
	return out.String()
}

func (p *Program) format(terms *logic.Printer, in *Instr, guesses map[*Candidate]int) string {
	word := [...]string{Assume: "assume", Assert: "assert", Branch: "branch", Cut: "cut", Possible: "possible", Open: "{", Close: "}"}[in.Op]
	if in.Candidate != nil {
		word += fmt.Sprintf(" guess %d:", guesses[in.Candidate])
	}
	switch {
	case in.Cond != nil:
		return word + " " + terms.Format(in.Cond)
	case in.Op != Step:
		return word
	}
	s := in.State
	word = [...]string{Write: "write", Alloc: "alloc", Forget: "forget", Join: "join"}[s.Kind]
	if s.At != nil {
		word += " at " + terms.Format(s.At) + ":"
	}
	for _, c := range p.Cells {
		if s.Changed(s.Prev, c) {
			for _, sym := range s.Version(c) {
				word += " " + terms.Name(sym)
			}
		}
	}
	return word
}
