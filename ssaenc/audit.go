package ssaenc

import (
	"cmp"
	"go/token"
	"slices"
	"strings"

	"github.com/reachvet/reachvet/internal/verdict"
	"github.com/reachvet/reachvet/ssaenc/internal/effects"
	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
	"github.com/reachvet/reachvet/ssaenc/internal/source"
)

// Assumptions returns what the answer for a target rests on, whether or not it is lowered.
func (p *Package) Assumptions(t *Target) (list []verdict.Assumption) {
	a := p.analysis
	client := func(pos token.Pos, text string) {
		if note := (verdict.Assumption{Kind: verdict.Client, Place: verdict.Place{Pos: pos, Text: text}}); !slices.Contains(list, note) {
			list = append(list, note)
		}
	}
	if t.fn == nil {
		for _, r := range t.invariant.Reads {
			if name := exportedName(r.Place); name != "" {
				client(t.Name.Pos, "unchecked code does not assign to "+name+", which the invariant of "+t.Name.Text+" reads")
			} else if pkg := ownerOf(r.Place); pkg != "" && pkg != a.Pkg.Path() {
				client(t.Name.Pos, "unchecked code does not have "+pkg+" change what the invariant of "+t.Name.Text+" reads")
			}
		}
		return list
	}
	list = a.Assumptions(t.fn)
	if t.Contract != nil && source.Demands(t.Contract) && (a.Escapes(t.fn) || t.fn.Signature.Recv() != nil && a.IsBoxed(t.fn)) {
		client(t.Name.Pos, "unchecked code that calls "+t.Name.Text+" as a value or through an interface meets its precondition")
	}
	e := a.Of(t.fn, nil)
	for i, param := range t.fn.Params {
		text := t.Name.Text + " takes its parameter " + param.Name() + " to be no node's edges"
		if e.Treats(i).Adopts {
			text = t.Name.Text + " keeps its parameter " + param.Name()
		}
		if e.Treats(i).Changes() && a.IsEntry(t.fn) {
			list = append(list, verdict.Assumption{Kind: verdict.SharedStorage, Place: verdict.Place{Pos: t.Name.Pos, Text: text}})
		}
	}
	return list
}

// exportedName returns the name of a field or variable that any importer can assign to, or "".
func exportedName(p effects.Place) string {
	name := p.Name[strings.LastIndex(p.Name, ".")+1:]
	if p.Root == effects.Global && !token.IsExported(name) {
		return ""
	}
	for i, index := range p.Path {
		field := gotype.Field(gotype.FieldType(p.Type, p.Path[:i]), index)
		if !field.Exported() && (!field.Embedded() || i == len(p.Path)-1) {
			return ""
		}
		name = cmp.Or(name, gotype.Short(p.Type)) + "." + field.Name()
	}
	return name
}

// ownerOf returns the path of the package that declares a variable or a field, or "".
func ownerOf(p effects.Place) string {
	if p.Root == effects.Global {
		return p.Name[:max(strings.LastIndex(p.Name, "."), 0)]
	}
	if name := gotype.Origin(p.Type); name != nil && name.Pkg() != nil && len(p.Path) > 0 {
		return name.Pkg().Path()
	}
	return ""
}
